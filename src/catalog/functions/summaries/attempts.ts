// Spark's try_sum and try_avg, which give NULL where sum and avg overflow.
import { SqlError } from '../../errors.js';
import { numericFor } from '../../types/coercion.js';
import { divideRounded, fitNumeric, pow10 } from '../../types/numbers/decimal.js';
import { checkInt8, INTEGER_KINDS } from '../../types/numbers/integer.js';
import { FLOAT8, INT8, INTERVAL, MAX_PRECISION, type SqlType } from '../../types/type.js';
import type { Interval, Value } from '../../types/value.js';
import { averageType, SUM_EXTRA_DIGITS, sumType } from './aggregates.js';
import type { AggregateOverload } from '../define.js';
import type { CallSite, Signature } from '../definition.js';
import { addIntervals, scaleInterval } from '../time/interval-arithmetic.js';
import { fromNumerics } from '../numbers/numeric-types.js';
import { averaged, folded, reduced, Reduction } from './define.js';

function orNull<Result>(compute: () => Result): Result | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SqlError) return null;
    throw error;
  }
}

const addWhole = (a: bigint | number, b: bigint | number): bigint => BigInt(a) + BigInt(b);
const addFloats = (a: number, b: number): number => a + b;
const tryAddIntervals = (a: Interval | null, b: Interval | null) => a && b && orNull(() => addIntervals(a, b));

const ofNumerics = (
  returns: Signature['returns'],
  finish: (sum: bigint, count: number, site: CallSite) => Value,
): AggregateOverload =>
  folded(
    ['numeric'],
    returns,
    (site) => new Reduction<bigint>(addWhole, (sum, count) => orNull(() => finish(sum, count, site))),
  );

const sumIsSafe = (type: SqlType): boolean => numericFor(type).precision + SUM_EXTRA_DIGITS <= MAX_PRECISION;

function mean(sum: bigint, count: number, { argTypes, type }: CallSite): bigint {
  const result = numericFor(type);
  const divisor = BigInt(count) * pow10(numericFor(argTypes[0]).scale);
  return fitNumeric(divideRounded(sum * pow10(result.scale), divisor), result.scale, result);
}

export const TRIED_SUMS: readonly AggregateOverload[] = [
  ...INTEGER_KINDS.map((kind): AggregateOverload => ({
    ...reduced<bigint | number>([kind], INT8, addWhole, (sum) => orNull(() => checkInt8(BigInt(sum)))),
    lowering: (to, args) => to.cast(to.aggregate('sum', args), INT8, 'try'),
  })),
  {
    ...ofNumerics(fromNumerics(sumType), (sum, _, { type }) =>
      fitNumeric(sum, numericFor(type).scale, numericFor(type)),
    ),
    lowering: (to, [x]) => (sumIsSafe(x.type) ? to.aggregate('sum', [x]) : undefined),
  },
  reduced(['float8'], FLOAT8, addFloats),
  reduced(['interval'], INTERVAL, tryAddIntervals),
];

export const TRIED_AVERAGES: readonly AggregateOverload[] = [
  ...INTEGER_KINDS.map((kind) => averaged([kind], averageType)),
  {
    ...ofNumerics(averageType, mean),
    lowering: (to, [x]) => (sumIsSafe(x.type) ? to.aggregate('avg', [x]) : undefined),
  },
  reduced(['float8'], FLOAT8, addFloats, (sum, count) => sum / count),
  reduced(['interval'], INTERVAL, tryAddIntervals, (sum, count) => sum && scaleInterval(sum, (part) => part / count)),
];
