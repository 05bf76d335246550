import { MICROS_PER_DAY } from '../../../catalog/types/time/calendar.js';
import { INTEGER_BITS } from '../../../catalog/types/numbers/integer.js';
import { storageOf } from '../../../catalog/types/storage.js';
import { changesByAlias } from '../../../catalog/types/system/casts.js';
import { isInteger, isText, type SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import { type Compare, compare, type Expr, FALSE, literal } from '../../logical/expr.js';
import { inList } from './boolean.js';

/** A cast that multiplies a whole number by a factor, and so keeps order and loses nothing. */
interface Widening {
  readonly arg: Expr;
  readonly factor: bigint;
  readonly min: bigint;
  readonly max: bigint;
}

const signedRange = (bits: bigint): { min: bigint; max: bigint } => ({
  min: -(2n ** (bits - 1n)),
  max: 2n ** (bits - 1n) - 1n,
});

function exactRange(type: SqlType): { min: bigint; max: bigint; scale: number } | undefined {
  if (type.kind === 'numeric') {
    const max = 10n ** BigInt(type.precision) - 1n;
    return { min: -max, max, scale: type.scale };
  }
  if (!isInteger(type)) return undefined;
  return { ...signedRange(BigInt(INTEGER_BITS[type.kind as keyof typeof INTEGER_BITS])), scale: 0 };
}

function asWidening(expr: Expr, constants: readonly Present[]): Widening | undefined {
  if (expr.kind !== 'cast' || changesByAlias(expr.args[0].type, expr.type)) return undefined;
  const [arg] = expr.args;
  if (arg.type.kind === 'date' && expr.type.kind === 'timestamp') {
    // The infinities are the ends of each type, which no factor relates.
    const { min, max } = signedRange(64n);
    if (constants.includes(min) || constants.includes(max)) return undefined;
    return { arg, factor: MICROS_PER_DAY, ...signedRange(32n) };
  }
  const [from, to] = [exactRange(arg.type), exactRange(expr.type)];
  if (!from || !to || to.scale < from.scale) return undefined;
  const factor = 10n ** BigInt(to.scale - from.scale);
  const fits = from.min * factor >= to.min && from.max * factor <= to.max;
  return fits ? { arg, factor, min: from.min, max: from.max } : undefined;
}

const inNarrowType = ({ arg }: Widening, value: bigint): Present =>
  storageOf(arg.type) === 'i32' ? Number(value) : value;

const narrowTest = (widening: Widening, op: Compare['op'], value: bigint): Expr =>
  compare(op, widening.arg, literal(inNarrowType(widening, value), widening.arg.type));

/** The same answer for every value, and still NULL for NULL. */
const always = (widening: Widening, answer: boolean): Expr => narrowTest(widening, answer ? '<=' : '>', widening.max);

/** A varchar or bpchar has the same bytes as its text. */
const withoutTextCast = (expr: Expr): Expr =>
  expr.kind === 'cast' &&
  expr.type.kind === 'text' &&
  isText(expr.args[0].type) &&
  !changesByAlias(expr.args[0].type, expr.type)
    ? expr.args[0]
    : expr;

/** Compares in a column's own type, so that its bounds can prune. Any literal is on the right. */
export function unwrapComparison(test: Compare): Expr {
  const { op, args } = test;
  const left = withoutTextCast(args[0]);
  const right = withoutTextCast(args[1]);
  if (left !== args[0] || right !== args[1]) return compare(op, left, right);
  if (left.kind !== 'cast' || right.kind !== 'literal' || right.value === null) return test;
  const widening = asWidening(left, [right.value]);
  if (!widening) return test;

  const { factor, min, max } = widening;
  const wide = BigInt(right.value as number | bigint);
  const remainder = ((wide % factor) + factor) % factor;
  const floor = (wide - remainder) / factor;
  const inRange = floor >= min && floor <= max;
  if (inRange && remainder === 0n) return narrowTest(widening, op, floor);
  if (op === '<=>') return FALSE;
  if (op === '=' || op === '<>') return always(widening, op === '<>');
  const below = op === '<' || op === '<=';
  return inRange ? narrowTest(widening, below ? '<=' : '>', floor) : always(widening, below === floor > max);
}

export function unwrapList(test: Extract<Expr, { kind: 'in' }>): Expr {
  const arg = withoutTextCast(test.args[0]);
  if (arg !== test.args[0]) return { ...test, args: [arg] };
  const widening = asWidening(arg, test.values);
  if (!widening) return test;
  const { factor, min, max } = widening;
  const values = test.values
    .map((value) => BigInt(value as number | bigint))
    .filter((wide) => wide % factor === 0n && wide / factor >= min && wide / factor <= max)
    .map((wide) => inNarrowType(widening, wide / factor));
  return values.length > 0 ? inList(widening.arg, values) : always(widening, false);
}
