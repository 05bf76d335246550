import type { FuncCall, Node } from 'libpg-query';
import { INT8, TIMESTAMPTZ } from '../../../catalog/types/type.js';
import { travelUnitOf } from '../../parser/rewrites/time-travel.js';
import { assign, isConstant, typeNameOf, valueOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { newScope, type Scope } from '../scope.js';
import type { AsOf } from '../statement.js';
import { fieldsOf, stringsOf } from '../syntax.js';
import type { RowSource } from './from.js';
import { bindRelation, relationNameOf } from './relations.js';

function bindAsOf(unit: 'version' | 'timestamp', node: Node, scope: Scope): AsOf {
  const { binding } = scope;
  const clause = `${unit.toUpperCase()} AS OF`;
  const given = bindExpr(node, newScope({ binding, ctes: scope.ctes }, 'functions in FROM'));
  const expr = assign(binding, given, unit === 'version' ? INT8 : TIMESTAMPTZ);
  if (!expr) throw binding.error('42804', `argument of ${clause} cannot be of type ${typeNameOf(given)}`, node);
  if (!isConstant(expr)) throw binding.refusal(`an argument of ${clause} that is not constant`, node);
  const value = valueOf(binding, expr) as bigint | null;
  if (value !== null) return unit === 'version' ? { version: Number(value) } : { time: value };
  // A parameter has no value while its statement is only described.
  if (binding.parameters.lackValues) return { time: BigInt(Date.now()) * 1000n + 60_000_000n };
  throw binding.error('22004', `argument of ${clause} must not be null`, node);
}

/** Undefined unless the call stands for VERSION AS OF or TIMESTAMP AS OF. */
export function bindPastTable(call: FuncCall | undefined, scope: Scope): RowSource | undefined {
  const unit = call && travelUnitOf(call);
  if (!unit) return undefined;
  const { binding } = scope;
  const [table, value] = call.args ?? [];
  const name = fieldsOf(table, 'ColumnRef');
  if (!name) throw binding.refusal('AS OF on files that are not a Delta table', table);
  const written = relationNameOf(stringsOf(name.fields), binding, table);
  if (written.schema === undefined && scope.ctes.has(written.name)) {
    throw binding.error('42809', `"${written.name}" is not a table`, table);
  }
  return bindRelation(written, table, binding, bindAsOf(unit, value, scope));
}
