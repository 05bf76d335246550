// PREPARE and EXECUTE. The session keeps a prepared statement as text, and binds it afresh for each run.
import type { ExecuteStmt, PrepareStmt } from 'libpg-query';
import { markedAs } from '../../../../catalog/dialect.js';
import { typeOid } from '../../../../catalog/types/names.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { tokensOf } from '../../../parser/parse.js';
import type { Binding } from '../../binding.js';
import { bindType } from '../../expressions/casts.js';
import { orText } from '../../expressions/coerce.js';
import { bindExpr } from '../../expressions/expression.js';
import { planRows } from '../../queries/values.js';
import { newScope } from '../../scope.js';
import { sessionDialect } from '../../spark/session-dialect.js';
import type { Statement } from '../../statement.js';
import { listOf } from '../../syntax.js';

export type PreparedStatements =
  | { readonly kind: 'prepare'; readonly name: string; readonly oids: readonly number[]; readonly sql: string }
  /** What an EXECUTE passes. An argument whose type is `unknown` is text in the row. */
  | { readonly kind: 'executeArguments'; readonly row: LogicalPlan; readonly types: readonly SqlType[] };

export function bindPrepare({ name = '', argtypes }: PrepareStmt, binding: Binding): Statement {
  const { text, dialect } = binding.parsed;
  const as = tokensOf(binding.parsed).find((token) => token.kind === 'word' && token.text === 'as');
  const oids = listOf(argtypes, 'TypeName').map((written) => typeOid(bindType(written, binding)));
  const sql = text.slice(as?.end).trimStart();
  return {
    kind: 'prepare',
    name,
    oids,
    sql: dialect === sessionDialect(binding.environment) ? sql : markedAs(dialect, sql),
  };
}

export function bindExecute({ params = [] }: ExecuteStmt, binding: Binding): Statement {
  const scope = newScope({ binding, ctes: new Map() }, 'VALUES');
  const args = params.map((node) => bindExpr(node, scope));
  const names = args.map((_, i) => `$${i + 1}`);
  const row = planRows(binding, names, [args.map((arg) => orText(binding, arg))]);
  return { kind: 'executeArguments', row, types: args.map(({ type }) => type) };
}
