// The variance and standard deviation of integers and numerics, from exact sums of the values and their squares.
import { numericFor } from '../../types/coercion.js';
import { type Decimal, fitNumeric, integerDigits, pow10, rescale } from '../../types/numbers/decimal.js';
import { FLEXIBLE_NUMERIC, INT4, INT8, MAX_PRECISION, numeric, type NumericType } from '../../types/type.js';
import { SUM_EXTRA_DIGITS } from './aggregates.js';
import { type AggregateOverload, define, family, OR_NULL, sited } from '../define.js';
import type { Argument, CallSite, Composer, Fold } from '../definition.js';
import { wholeSquareRoot } from '../numbers/fixed-point.js';
import { fromNumerics, inexactType } from '../numbers/numeric-types.js';
import { folded } from './define.js';

export type Measure = 'variance' | 'stddev';

/** The most digits of a number whose squares can be summed with the usual room. */
const MAX_FACTOR_DIGITS = (MAX_PRECISION - SUM_EXTRA_DIGITS) / 2;

interface Sums {
  readonly count: bigint;
  readonly sum: Decimal;
  readonly squares: Decimal;
}

/** `lost` is the degrees of freedom that the mean takes: 1 for a sample. */
function spreadOf(measure: Measure, lost: number, { count, sum, squares }: Sums, type: NumericType): bigint | null {
  if (count <= lost || count <= 0n) return null;
  // One decimal beyond the result's is enough to round by.
  const scale = Math.max(sum.scale, Math.ceil(squares.scale / 2), type.scale + 1);
  const total = rescale(sum.unscaled, sum.scale, scale);
  const excess = count * rescale(squares.unscaled, squares.scale, 2 * scale) - total * total;
  if (excess < 0n) return null;
  const variance = excess / (count * (count - BigInt(lost)));
  return measure === 'variance'
    ? fitNumeric(variance, 2 * scale, type)
    : fitNumeric(wholeSquareRoot(variance), scale, type);
}

class ExactSpread implements Fold {
  private count = 0;
  private sum = 0n;
  private squares = 0n;

  constructor(
    private readonly measure: Measure,
    private readonly lost: number,
    private readonly site: CallSite,
  ) {}

  add(value: number | bigint): void {
    const whole = BigInt(value);
    this.count++;
    this.sum += whole;
    this.squares += whole * whole;
  }

  result(): bigint | null {
    const { scale } = numericFor(this.site.argTypes[0]);
    const sums = {
      count: BigInt(this.count),
      sum: { unscaled: this.sum, scale },
      squares: { unscaled: this.squares, scale: 2 * scale },
    };
    return spreadOf(this.measure, this.lost, sums, numericFor(this.site.type));
  }
}

/**
 * Weights and terms whose products add up to the square of `x`. A wide number is cut in two, as high × unit + low, so
 * that no sum of terms can overflow.
 */
function squareTerms<Term extends Argument>(to: Composer<Term>, x: Term): [bigint, Term][] | undefined {
  const type = numericFor(x.type);
  const times = (a: Term, b: Term): Term =>
    to.call('*', [to.cast(a, numericFor(a.type)), to.cast(b, numericFor(b.type))]);
  if (type.precision <= MAX_FACTOR_DIGITS) return [[1n, times(x, x)]];

  // Rounding can carry into one more digit of the high part.
  const shift = Math.max(0, integerDigits(type) + 1 - MAX_FACTOR_DIGITS);
  if (shift + type.scale > MAX_FACTOR_DIGITS) return undefined;
  const unit = pow10(shift);
  const [highType, lowType] = [numeric(MAX_FACTOR_DIGITS, 0), numeric(Math.max(1, shift + type.scale), type.scale)];
  let high: Term;
  let low: Term;
  if (x.type.kind === 'int8') {
    high = to.cast(to.call('/', [x, to.constant(unit, INT8)]), highType);
    low = to.cast(to.call('%', [x, to.constant(unit, INT8)]), lowType);
  } else {
    high = to.cast(times(x, to.constant(1n, numeric(Math.max(1, shift), shift))), highType);
    low = to.cast(to.call('-', [x, times(high, to.constant(unit, numeric(shift + 1, 0)))]), lowType);
  }
  return [
    [1n, times(low, low)],
    [2n * unit, times(high, low)],
    [unit * unit, times(high, high)],
  ];
}

export function exactSpread(
  param: 'int2' | 'int4' | 'int8' | 'numeric',
  measure: Measure,
  lost: number,
): AggregateOverload {
  const resultType = (type: NumericType) =>
    inexactType((measure === 'variance' ? 2 : 1) * integerDigits(type) + 1, type);
  return {
    ...folded([param], fromNumerics(resultType), (site) => new ExactSpread(measure, lost, site)),
    lowering(to, [x], type) {
      const squares = squareTerms(to, x)?.flatMap(([weight, term]) => [
        to.constant(weight, numeric(MAX_PRECISION, 0)),
        to.aggregate('sum', [term]),
      ]);
      if (!squares) return undefined;
      const sums = [to.aggregate('count', [x]), to.constant(lost, INT4), to.aggregate('sum', [x]), ...squares];
      return to.call(`${measure}_from_sums`, sums, type);
    },
  };
}

function fromSums(measure: Measure) {
  const body = ({ argTypes, type }: CallSite) => {
    const [, , sumScale, ...scales] = argTypes.map((argType) => numericFor(argType).scale);
    const scale = 2 * Math.max(...scales);
    return (count: bigint, lost: number, sum: bigint, ...terms: bigint[]) => {
      let unscaled = 0n;
      for (let i = 0; i < terms.length; i += 2)
        unscaled += rescale(terms[i] * (terms[i + 1] ?? 1n), scales[i] + (scales[i + 1] ?? 0), scale);
      const sums = { count, sum: { unscaled: sum, scale: sumScale }, squares: { unscaled, scale } };
      return spreadOf(measure, lost, sums, numericFor(type));
    };
  };
  return sited(['int8', 'int4', 'numeric', 'numeric'], FLEXIBLE_NUMERIC, body, { ...OR_NULL, variadic: true });
}

// prettier-ignore
export const SPREAD_FROM_SUMS = family(
  'Statistics from sums',
  define('variance_from_sums',
    'The variance from a count, 1 for a sample or 0 for a population, the sum, and the sum of squares, which may be given as pairs of factors to add up.',
    { 'variance_from_sums(3, 1, 9, 41)': '7', 'variance_from_sums(3, 1, 9, 4, 10, 1, 1)': '7' }, fromSums('variance')),
  define('stddev_from_sums', 'The standard deviation from the same.', { 'stddev_from_sums(2, 0, 10, 58)': '2' }, fromSums('stddev')),
);
