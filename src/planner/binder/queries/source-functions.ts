// The functions in FROM that are sources of their own, read in parallel.
import type { FuncCall } from 'libpg-query';
import type { Parameter, Signature } from '../../../catalog/functions/definition.js';
import { INT8, isInteger } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { cast, type Expr, newColumn, ref } from '../../logical/expr.js';
import type { GenerateCall, LogicalPlan } from '../../logical/plan.js';
import type { Binding } from '../binding.js';
import { applyOverload } from '../expressions/arguments.js';
import { chooseOverload, functionNameOf } from '../expressions/calls.js';
import { isConstant, valueOf } from '../expressions/coerce.js';
import { MAX_PARTITIONS } from './hints.js';

type SourceFunction = (call: FuncCall, args: readonly Expr[], binding: Binding) => LogicalPlan;

/** Overloads of one parameter type, for each number of arguments. */
const overloads = (param: Parameter, returns: Signature['returns'], counts: readonly number[]): Signature[] =>
  counts.map((length) => ({ name: '', params: Array<Parameter>(length).fill(param), returns, doc: '', examples: [] }));

function constantArguments(call: FuncCall, fn: Signature, given: readonly Expr[], binding: Binding): Value[] {
  const varying = given.find((arg) => !isConstant(arg));
  if (varying) throw binding.refusal(`an argument of ${functionNameOf(call)} that is not constant`, varying);
  return applyOverload(binding, fn, given).args.map((arg) => valueOf(binding, arg));
}

/** From `start` up to, or down to, but without `end`. */
function rangeOf(name: string, start: bigint, end: bigint, step: bigint, binding: Binding) {
  if (step === 0n) throw binding.error('22023', 'step size cannot equal zero');
  const [distance, stride] = step > 0n ? [end - start, step] : [start - end, -step];
  const count = distance > 0n ? (distance + stride - 1n) / stride : 0n;
  return { kind: 'range', column: newColumn(name, INT8), start, step, count } as const;
}

const bindRange: SourceFunction = (call, args, binding) => {
  const fn = chooseOverload(binding, overloads('int8', INT8, [1, 2, 3, 4]), args, call);
  const values = constantArguments(call, fn, args, binding);
  if (values.includes(null)) return rangeOf('id', 0n, 0n, 1n, binding);
  const [start, end, step = 1n, partitions] = (values.length > 1 ? values : [0n, ...values]) as bigint[];
  const range = rangeOf('id', start, end, step, binding);
  if (partitions === undefined) return range;
  if (partitions >= 1 && partitions <= MAX_PARTITIONS) return { ...range, partitions: Number(partitions) };
  throw binding.error('22023', `the number of partitions must be from 1 to ${MAX_PARTITIONS}`, args[3]);
};

/** Undefined unless the call is a `generate_series` of constant integers. */
export function seriesAsRange({ fn, args, columns: [{ name, type }] }: GenerateCall, binding: Binding) {
  if (!fn.startsWith('generate_series(') || !isInteger(type) || !args.every(isConstant)) return undefined;
  const values = args.map((arg) => valueOf(binding, arg)) as (number | bigint)[];
  const [start, stop, step = 1n] = values.some((value) => value === null) ? [1n, 0n] : values.map(BigInt);
  const plan = rangeOf(name, start, stop + (step > 0n ? 1n : -1n), step, binding);
  return { plan, value: cast(ref(plan.column), type) };
}

export const SOURCE_FUNCTIONS: ReadonlyMap<string, SourceFunction> = new Map([['range', bindRange]]);
