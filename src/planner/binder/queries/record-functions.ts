// The functions in FROM whose columns the query defines: `json_to_record(doc) AS t(a int, b text)`.
import type { FuncCall, Node } from 'libpg-query';
import { functionId } from '../../../catalog/functions/definition.js';
import { JSON_RECORDS } from '../../../catalog/functions/json/records.js';
import { typeFromTag } from '../../../catalog/types/names.js';
import { type SqlType, structOf } from '../../../catalog/types/type.js';
import { literal, newColumn } from '../../logical/expr.js';
import type { GenerateCall } from '../../logical/plan.js';
import { chooseOverload, functionNameOf } from '../expressions/calls.js';
import { bindValueType } from '../expressions/casts.js';
import { convert } from '../expressions/coerce.js';
import type { Scope } from '../scope.js';
import { checkColumnNames } from '../statements/column-definitions.js';
import { listOf } from '../syntax.js';
import { bindCallArguments } from './set-returning.js';

/** Undefined for a call of any other function, which may have no such list. */
export function bindRecordCall(call: FuncCall, definitions: readonly Node[], scope: Scope): GenerateCall | undefined {
  const { binding } = scope;
  const fn = JSON_RECORDS.find(({ name }) => name === functionNameOf(call));
  if ((fn === undefined) !== (definitions.length === 0)) {
    const rule = fn ? 'required' : 'only allowed';
    throw binding.error('42601', `a column definition list is ${rule} for functions returning "record"`, call.location);
  }
  if (!fn) return undefined;
  const columns = listOf([...definitions], 'ColumnDef').map(({ colname = '', typeName = {}, collClause }) => {
    binding.refuseAny({ 'COLLATE in a column definition list': collClause }, call.location);
    return { name: colname, type: bindValueType(typeName, binding) };
  });
  checkColumnNames(columns, binding);
  const args = bindCallArguments(call, scope);
  chooseOverload(binding, [{ ...fn, params: fn.params.slice(0, 1) }], args, call);
  const shape = structOf(columns.map(({ name, type }) => ({ field: name, type })));
  // Past the casts of arguments, which would drop a precision from the columns' types.
  const document = convert(binding, args[0], typeFromTag(fn.params[0]) as SqlType);
  const outputs = columns.map(({ name, type }) => newColumn(name, type));
  return { fn: functionId(fn), args: [document, literal(null, shape)], columns: outputs };
}
