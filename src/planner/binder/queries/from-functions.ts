// Functions in FROM: one call, or several side by side.
import type { FuncCall, Node, RangeFunction } from 'libpg-query';
import { tableFunctionById, tableFunctionsNamed } from '../../../catalog/functions/registry.js';
import { INT4, INT8 } from '../../../catalog/types/type.js';
import { type Expr, literal, newColumn, ref } from '../../logical/expr.js';
import type { GenerateCall, LogicalPlan } from '../../logical/plan.js';
import { functionNameOf } from '../expressions/calls.js';
import { orText } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import { fieldsIn } from '../expressions/structs.js';
import type { Scope, VisibleColumn } from '../scope.js';
import { fieldsOf, itemsOf } from '../syntax.js';
import { inlineRows, javascriptRows } from '../user-functions/calls.js';
import { resolveUserCall, type UserCall } from '../user-functions/resolve.js';
import type { RowSource } from './from.js';
import { outputName } from './output-names.js';
import { projectOutputs, queryOf } from './query.js';
import { bindReadFunction, isReadFunction } from './read-functions.js';
import { bindRecordCall } from './record-functions.js';
import { bindCallArguments, resolveTableCall, tableCallOf } from './set-returning.js';
import { seriesAsRange, SOURCE_FUNCTIONS } from './source-functions.js';
import { ONE_ROW } from './values.js';

/** A call of a function that gives rows, or else the one value of any other. */
type FunctionItem = { readonly name: string } & ({ readonly call: GenerateCall } | { readonly value: Expr });

function bindItems(syntax: Node, scope: Scope): FunctionItem[] {
  const { binding } = scope;
  const node: FuncCall = fieldsOf(syntax, 'FuncCall') ?? {};
  const name = functionNameOf(node);
  const user = resolveUserCall(node, scope);
  if (user && user.fn.gives !== 'value') {
    if (user.fn.language === 'javascript') return [{ name: user.fn.name, call: javascriptRows(user, binding) }];
    throw binding.refusal(`${name} with ordinality or beside other functions`, syntax);
  }
  if (SOURCE_FUNCTIONS.has(name) || isReadFunction(name))
    throw binding.refusal(`${name} with ordinality or beside other functions`, syntax);
  if (user || tableFunctionsNamed(name).length === 0 || node.over) {
    const value = orText(binding, bindExpr(syntax, scope));
    return [{ name: outputName(syntax, value, scope), value }];
  }
  const args = bindCallArguments(node, scope);
  const lists = name === 'unnest' && args.length > 1 ? args.map((arg) => [arg]) : [args];
  return lists.map((list) => ({ name, call: resolveTableCall(node, list, binding) }));
}

/** As in PostgreSQL, a result that is one struct is spread into its fields. Spark's generators keep their columns. */
function columnsOf(item: FunctionItem, values: readonly Expr[]): VisibleColumn[] {
  const keepsStructs = 'call' in item && tableFunctionById(item.call.fn).spreads;
  if (values.length === 1 && values[0].type.kind === 'struct' && !keepsStructs) return fieldsIn(values[0]);
  return values.map((expr, i) => ({ name: 'call' in item ? item.call.columns[i].name : item.name, expr }));
}

function planItems(
  items: readonly FunctionItem[],
  numbered: boolean,
  { binding }: Scope,
): [LogicalPlan, VisibleColumn[]] {
  const [first] = items;
  if (items.length === 1 && !numbered) {
    if ('value' in first) return [ONE_ROW, columnsOf(first, [first.value])];
    const range = seriesAsRange(first.call, binding);
    if (range) return [range.plan, [{ name: first.name, expr: range.value }]];
  }
  const oneRowOf = (value: Expr): GenerateCall =>
    tableCallOf(binding, tableFunctionsNamed('stack')[0], [literal(1, INT4), value]);
  const calls = items.map((item) => ('call' in item ? item.call : oneRowOf(item.value)));
  const ordinality = numbered ? newColumn('ordinality', INT8) : undefined;
  const columns = items.flatMap((item, i) => columnsOf(item, calls[i].columns.map(ref)));
  return [
    { kind: 'generate', input: ONE_ROW, calls, ordinality, outer: false },
    ordinality ? [...columns, { name: ordinality.name, expr: ref(ordinality) }] : columns,
  ];
}

function userRows(call: UserCall, { alias }: RangeFunction, { binding }: Scope): RowSource {
  const { name, language, gives } = call.fn;
  const plan: LogicalPlan =
    language === 'sql'
      ? inlineRows(call, binding)
      : { kind: 'generate', input: ONE_ROW, calls: [javascriptRows(call, binding)], outer: false };
  const { outputs } = queryOf(plan);
  if (gives === 'table') return { name, plan, isScalar: outputs.length === 1 };
  const [{ expr }] = outputs;
  const columns = expr.type.kind === 'struct' ? fieldsIn(expr) : [{ name: alias?.aliasname ?? name, expr }];
  return { name, plan: projectOutputs(plan, columns), isScalar: columns.length === 1 };
}

export function bindFromFunction(node: RangeFunction, from: Scope): RowSource {
  const scope: Scope = { ...from, clause: 'functions in FROM' };
  const { binding } = scope;
  const written = (node.functions ?? []).map(itemsOf);
  if (node.coldeflist && (written.length > 1 || node.ordinality || itemsOf(written[0][1]).length > 0)) {
    throw binding.error('42601', 'put the column definition list of each function inside ROWS FROM()');
  }
  const records = written.map(([syntax, list]): FunctionItem | undefined => {
    const each = fieldsOf(syntax, 'FuncCall') ?? {};
    const definitions = node.coldeflist ?? itemsOf(list);
    const call = bindRecordCall(each, definitions, scope);
    return call && { name: functionNameOf(each), call };
  });

  const call = fieldsOf(written[0][0], 'FuncCall') ?? {};
  const isAlone = written.length === 1 && !node.ordinality;
  const user = isAlone ? resolveUserCall(call, scope) : undefined;
  if (user && user.fn.gives !== 'value') return userRows(user, node, scope);
  if (isAlone && isReadFunction(functionNameOf(call)))
    return { name: functionNameOf(call), plan: bindReadFunction(call, scope) };
  const source = isAlone && SOURCE_FUNCTIONS.get(functionNameOf(call));
  if (source) return { name: functionNameOf(call), plan: source(call, bindCallArguments(call, scope), binding) };

  const items = written.flatMap(([syntax], i) => records[i] ?? bindItems(syntax, scope));
  const name = items[0].name.slice(items[0].name.lastIndexOf('.') + 1);
  const [plan, columns] = planItems(items, node.ordinality === true, scope);
  // A lone column that has only its function's name takes the alias.
  const isLone = columns.length === (node.ordinality ? 2 : 1);
  if (isLone && columns[0].name === items[0].name) columns[0] = { ...columns[0], name: node.alias?.aliasname ?? name };
  return { name, plan: projectOutputs(plan, columns), isScalar: columns.length === 1 && !records[0] };
}
