// Calls of functions that give rows, and their place in the plan when they stand in a select list.
import type { FuncCall, Node, ResTarget } from 'libpg-query';
import { functionId, type TableFunction } from '../../../catalog/functions/definition.js';
import { tableFunctionById, tableFunctionsNamed } from '../../../catalog/functions/registry.js';
import { and, type Expr, fingerprint, ifElse, isNull, literal, newColumn, ref } from '../../logical/expr.js';
import type { GenerateCall, LogicalPlan } from '../../logical/plan.js';
import { columnsNeededBy } from '../../logical/scope.js';
import { markerOf } from '../../parser/markers.js';
import { isPinned } from '../../rules/analysis/inline.js';
import type { Binding } from '../binding.js';
import { inputsOf } from '../expressions/aggregates.js';
import { castArguments, describeArguments } from '../expressions/arguments.js';
import { chooseOverload, functionNameOf } from '../expressions/calls.js';
import { bindExpr } from '../expressions/expression.js';
import { addComputedOnce } from '../expressions/operands.js';
import { structFrom } from '../expressions/structs.js';
import type { Clause, Level, Scope, VisibleColumn } from '../scope.js';
import { constantText, fieldsOf, listOf } from '../syntax.js';
import { resolveUserCall } from '../user-functions/resolve.js';

export interface GeneratorCall {
  readonly call: GenerateCall;
  /** How many calls deep its arguments are. Calls of one depth run in lockstep. */
  readonly depth: number;
  /** Where it is written. */
  readonly locations: (number | undefined)[];
}

const ALLOWED_IN: readonly Clause[] = ['SELECT', 'GROUP BY', 'ORDER BY', 'DISTINCT ON', 'window definitions'];

export function bindCallArguments(node: FuncCall, scope: Scope): Expr[] {
  const name = functionNameOf(node);
  const modifiers = {
    [`${name}(*)`]: node.agg_star,
    DISTINCT: node.agg_distinct,
    'ORDER BY': node.agg_order,
    FILTER: node.agg_filter,
  };
  const modifier = Object.keys(modifiers).find((key) => modifiers[key]);
  if (modifier) {
    throw scope.binding.error(
      '42809',
      `${modifier} specified, but ${name} is not an aggregate function`,
      node.location,
    );
  }
  scope.binding.refuseAny({ VARIADIC: node.func_variadic }, node.location);
  return (node.args ?? []).map((arg) => bindExpr(arg, scope));
}

export function tableCallOf(binding: Binding, fn: TableFunction, given: readonly Expr[]): GenerateCall {
  const args = castArguments(binding, fn, given);
  const columns = fn.columns(describeArguments(args)).map(({ name, type }) => newColumn(name, type));
  return { fn: functionId(fn), args, columns };
}

export function resolveTableCall(node: FuncCall, given: readonly Expr[], binding: Binding): GenerateCall {
  const fn = chooseOverload(binding, tableFunctionsNamed(functionNameOf(node)), given, node);
  return binding.at(node.location, () => tableCallOf(binding, fn, given));
}

function generatorsIn(exprs: readonly Expr[], { generators }: Level): GeneratorCall[] {
  if (generators.size === 0) return [];
  const ids = new Set(exprs.flatMap(columnsNeededBy).map(({ id }) => id));
  return [...generators.values()].filter(({ call }) => call.columns.some(({ id }) => ids.has(id)));
}

const builtInCall = (node: FuncCall, scope: Scope): GenerateCall =>
  resolveTableCall(node, bindCallArguments(node, scope), scope.binding);

/** Equal calls share their columns, so that GROUP BY can repeat one. */
function gather(call: GenerateCall, node: FuncCall, scope: Scope): GenerateCall {
  const { binding, level, clause } = scope;
  if (!ALLOWED_IN.includes(clause)) {
    const rule = clause === 'functions in FROM' ? 'must appear at top level of FROM' : `are not allowed in ${clause}`;
    throw binding.error('0A000', `set-returning functions ${rule}`, node.location);
  }
  const identity = call.args.some(isPinned) ? `#${call.columns[0].id}` : fingerprint([call.fn, call.args]);
  const depth = Math.max(0, ...generatorsIn(call.args, level).map((inner) => inner.depth + 1));
  const generator = level.generators.get(identity) ?? { call, depth, locations: [] };
  generator.locations.push(node.location);
  level.generators.set(identity, generator);
  return generator.call;
}

/** A row of several columns is a struct, or NULL where it only pads a longer call. */
export function bindGeneratedValue(call: GenerateCall, node: FuncCall, scope: Scope): Expr {
  const { columns } = gather(call, node, scope);
  const values = columns.map((column) => scope.binding.locate(ref(column), node.location));
  const names = columns.map(({ name }) => name);
  if (values.length === 1) return values[0];
  const row = structFrom(scope.binding, values, names);
  return ifElse(and(values.map(isNull)), literal(null, row.type), row);
}

export const bindSetReturningCall = (node: FuncCall, scope: Scope): Expr =>
  bindGeneratedValue(builtInCall(node, scope), node, scope);

/** The columns of a target that is a call of one of Spark's generators, under their aliases. */
export function spreadGenerator({ name, val }: ResTarget, scope: Scope): VisibleColumn[] | undefined {
  const [syntax, ...listed] = markerOf(val) === 'columns' ? (fieldsOf(val, 'FuncCall')?.args ?? []) : [val];
  const node = fieldsOf(syntax, 'FuncCall');
  if (!node || node.over || !tableFunctionsNamed(functionNameOf(node)).some(({ spreads }) => spreads)) return undefined;
  if (resolveUserCall(node, scope)) return undefined;
  const { columns } = gather(builtInCall(node, scope), node, scope);
  const aliases = name === undefined ? listOf(listed as Node[], 'A_Const').map(constantText) : [name];
  if (aliases.length > 0 && aliases.length !== columns.length) {
    const counts = `${columns.length} columns available but ${aliases.length} columns specified`;
    throw scope.binding.error('42P10', `${functionNameOf(node)} has ${counts}`, node.location);
  }
  return columns.map((column, i) => ({ name: aliases[i] ?? column.name, expr: ref(column) }));
}

function checkUnconditional(syntax: unknown, scope: Scope, construct?: string): void {
  if (typeof syntax !== 'object' || syntax === null) return;
  const location = fieldsOf(syntax as Node, 'FuncCall')?.location;
  const isSet = ({ locations }: GeneratorCall): boolean => locations.includes(location);
  if (construct && location !== undefined && [...scope.level.generators.values()].some(isSet)) {
    const hint = 'You might be able to move the set-returning function into a LATERAL FROM item.';
    throw scope.binding.error('0A000', `set-returning functions are not allowed in ${construct}`, location, { hint });
  }
  const inner = 'CaseExpr' in syntax ? 'CASE' : 'CoalesceExpr' in syntax ? 'COALESCE' : construct;
  for (const part of Object.values(syntax)) checkUnconditional(part, scope, inner);
}

/** A call runs for every row, before the expression around it, so it cannot stand where only some rows should run it. */
export function checkGenerators(targets: readonly (Node | undefined)[], scope: Scope): void {
  const { binding, level } = scope;
  if (level.generators.size === 0) return;
  checkUnconditional(targets, scope);
  const [aggregated] = generatorsIn(level.aggregates.flatMap(inputsOf), level);
  if (!aggregated) return;
  const message = 'aggregate function calls cannot contain set-returning function calls';
  throw binding.error('0A000', message, aggregated.locations[0]);
}

function withNested(generators: readonly GeneratorCall[], level: Level): GeneratorCall[] {
  return generators.flatMap((each) => [each, ...withNested(generatorsIn(each.call.args, level), level)]);
}

/** Adds the calls that `exprs` read and that no earlier clause has run. */
export function addGenerators(
  source: LogicalPlan,
  exprs: readonly Expr[],
  level: Level,
  regroup = (expr: Expr): Expr => expr,
): LogicalPlan {
  if (level.generators.size === 0) return source;
  const operands = exprs.flatMap(columnsNeededBy).flatMap(({ id }) => level.computedOnce.get(id)?.expr ?? []);
  const pending = [...new Set(withNested(generatorsIn([...exprs, ...operands], level), level))].filter(
    (generator) => !level.placedGenerators.has(generator),
  );
  for (const generator of pending) level.placedGenerators.add(generator);
  const depths = [...new Set(pending.map(({ depth }) => depth))].sort((a, b) => a - b);
  return depths.reduce((below: LogicalPlan, depth) => {
    const calls = pending.flatMap(({ call, ...each }) =>
      each.depth === depth ? { ...call, args: call.args.map(regroup) } : [],
    );
    const args = calls.flatMap((call) => call.args);
    return { kind: 'generate', input: addComputedOnce(below, args, level, regroup), calls, outer: false };
  }, source);
}

/** Calls in GROUP BY run before the grouping, where their columns are like those of a table. */
export function addGroupedGenerators(source: LogicalPlan, keys: readonly Expr[], level: Level): LogicalPlan {
  const plan = addGenerators(source, keys, level);
  for (const { call } of level.placedGenerators) {
    for (const { id } of call.columns) level.inputs.set(id, tableFunctionById(call.fn).name);
  }
  return plan;
}
