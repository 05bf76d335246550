import { numericFor } from '../types/coercion.js';
import { fitNumeric, integerDigits, pow10 } from '../types/decimal.js';
import { checkFloat, FLOAT_KINDS } from '../types/float.js';
import { INTEGER_KINDS } from '../types/integer.js';
import { FLOAT8, type NumericType } from '../types/type.js';
import { collected, over } from './aggregates.js';
import { type AggregateOverload, define, family } from './define.js';
import type { AggregateFunction, CallSite } from './definition.js';
import { wholeSquareRoot } from './fixed-point.js';
import { fromNumerics, inexactType } from './numeric-types.js';

/** The sum of the products of deviations from the means, by Youngs and Cramer's stable update. */
function comoment(xs: readonly number[], ys: readonly number[]): number {
  if (!xs.every(Number.isFinite) || !ys.every(Number.isFinite)) return NaN;
  let [sumX, sumY, moment] = [xs[0], ys[0], 0];
  for (let seen = 1; seen < xs.length; seen++) {
    const count = seen + 1;
    sumX += xs[seen];
    sumY += ys[seen];
    moment += ((xs[seen] * count - sumX) * (ys[seen] * count - sumY)) / (count * seen);
  }
  return checkFloat(moment, false, true);
}

/** A sample has one degree of freedom fewer than it has rows. */
function spread(kind: 'variance' | 'deviation', of: 'sample' | 'population'): AggregateOverload[] {
  const lost = of === 'sample' ? 1 : 0;
  const ofFloats = (values: number[]) => {
    if (values.length <= lost) return null;
    const variance = comoment(values, values) / (values.length - lost);
    return kind === 'variance' ? variance : Math.sqrt(variance);
  };
  const exactType = (type: NumericType) => inexactType((kind === 'variance' ? 2 : 1) * integerDigits(type) + 1, type);
  const exact = (site: CallSite) => (values: (number | bigint)[]) => {
    if (values.length <= lost) return null;
    let [sum, squares] = [0n, 0n];
    for (const value of values) {
      sum += BigInt(value);
      squares += BigInt(value) ** 2n;
    }
    const count = BigInt(values.length);
    const type = numericFor(site.type);
    const extra = type.scale + 1;
    const scale = numericFor(site.argTypes[0]).scale + extra;
    const variance = ((count * squares - sum * sum) * pow10(2 * extra)) / (count * (count - BigInt(lost)));
    return kind === 'variance'
      ? fitNumeric(variance, 2 * scale, type)
      : fitNumeric(wholeSquareRoot(variance), scale, type);
  };
  return [
    ...[...INTEGER_KINDS, 'numeric' as const].map((param): AggregateOverload => ({
      params: [param],
      returns: fromNumerics(exactType),
      computed: { by: 'body', body: exact },
    })),
    ...FLOAT_KINDS.map((param) => collected([param], FLOAT8, ofFloats)),
  ];
}

/** The body sees the rows where both values are present, of which there is at least one. */
const ofPairs = (compute: (ys: number[], xs: number[]) => number | null): AggregateOverload =>
  collected(['float8', 'float8'], FLOAT8, (ys: number[], xs: (number | null)[]) => {
    const pairedYs = ys.filter((_, i) => xs[i] !== null);
    const pairedXs = xs.filter((x) => x !== null);
    return pairedXs.length > 0 ? compute(pairedYs, pairedXs) : null;
  });

const ratio = (dividend: number, divisor: number): number | null => (divisor === 0 ? null : dividend / divisor);
const total = (values: number[]): number => values.reduce((sum, value) => sum + value);

function intercept(ys: number[], xs: number[]): number | null {
  const shift = ratio(total(xs) * comoment(xs, ys), comoment(xs, xs));
  return shift === null ? null : (total(ys) - shift) / xs.length;
}

function determination(ys: number[], xs: number[]): number | null {
  const [xx, yy] = [comoment(xs, xs), comoment(ys, ys)];
  return xx !== 0 && yy === 0 ? 1 : ratio(comoment(xs, ys) ** 2, xx * yy);
}

const PAIRS = '(1, 3), (2, 5), (3, 7)';

// prettier-ignore
export const STATISTICS = family<AggregateFunction>(
  'Statistical aggregates',
  define('var_samp variance', 'The variance of a sample.', { [over('variance(x)')]: '7.0000000000000000' },
    ...spread('variance', 'sample')),
  define('var_pop', 'The variance of a population.', { [over('var_pop(x)')]: '4.6666666666666667' },
    ...spread('variance', 'population')),
  define('stddev_samp stddev', 'The standard deviation of a sample.', { [over('stddev(x)')]: '2.6457513110645906' },
    ...spread('deviation', 'sample')),
  define('stddev_pop', 'The standard deviation of a population.', { [over('stddev_pop(x)')]: '2.1602468994692867' },
    ...spread('deviation', 'population')),
  define('covar_samp', 'The covariance of a sample.', { [over('covar_samp(y, x)', PAIRS)]: '2' },
    ofPairs((ys, xs) => ratio(comoment(xs, ys), xs.length - 1))),
  define('covar_pop', 'The covariance of a population.', { [over('covar_pop(y, x)', PAIRS)]: '1.3333333333333333' },
    ofPairs((ys, xs) => comoment(xs, ys) / xs.length)),
  define('corr', 'The correlation coefficient.', { [over('corr(y, x)', PAIRS)]: '1' },
    ofPairs((ys, xs) => ratio(comoment(xs, ys), Math.sqrt(comoment(xs, xs) * comoment(ys, ys))))),
  define('regr_slope', 'The slope of the least-squares line through (y, x).', { [over('regr_slope(y, x)', PAIRS)]: '2' },
    ofPairs((ys, xs) => ratio(comoment(xs, ys), comoment(xs, xs)))),
  define('regr_intercept', 'The intercept of that line.', { [over('regr_intercept(y, x)', PAIRS)]: '1' }, ofPairs(intercept)),
  define('regr_r2', 'The share of the variance that the line explains.', { [over('regr_r2(y, x)', PAIRS)]: '1' },
    ofPairs(determination)),
);
