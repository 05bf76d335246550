import { FLOAT_KINDS } from '../../types/numbers/float.js';
import { INTEGER_KINDS } from '../../types/numbers/integer.js';
import { FLOAT8, INT8 } from '../../types/type.js';
import { type AggregateOverload, define, family } from '../define.js';
import type { AggregateFunction, Signature } from '../definition.js';
import { folded, over } from './define.js';
import { exactSpread, type Measure } from './exact-spread.js';
import { Regression } from './float-moments.js';
import { floatSpread, pairStatistic } from './float-statistics.js';

/** A sample has one degree of freedom fewer than it has rows. */
export function spread(measure: Measure, of: 'sample' | 'population'): AggregateOverload[] {
  const lost = of === 'sample' ? 1 : 0;
  return [
    ...[...INTEGER_KINDS, 'numeric' as const].map((param) => exactSpread(param, measure, lost)),
    ...FLOAT_KINDS.map((param) =>
      floatSpread(param, `${measure === 'variance' ? 'var' : measure}_${lost ? 'samp' : 'pop'}`),
    ),
  ];
}

const PAIR: Signature['params'] = ['float8', 'float8'];

function startPairCount() {
  let count = 0;
  return { add: (_: number, x: number | null) => void (count += Number(x !== null)), result: () => BigInt(count) };
}

const pairCount: AggregateOverload = {
  ...folded(PAIR, INT8, startPairCount, { whenEmpty: 0n }),
  lowering: (to, [y, x]) => to.aggregate('count', [y], { where: to.isPresent(x) }),
};

const pairMean = (of: 'x' | 'y'): AggregateOverload => ({
  ...folded(PAIR, FLOAT8, () => new Regression(({ count, sumX, sumY }) => (of === 'x' ? sumX : sumY) / count)),
  lowering: (to, [y, x]) => to.aggregate('avg', [of === 'x' ? x : y], { where: to.isPresent(of === 'x' ? y : x) }),
});

const PAIRS = '(1, 3), (2, 5), (3, 7), (4, NULL)';

// prettier-ignore
export const STATISTICS = family<AggregateFunction>(
  'Statistical aggregates',
  define('var_samp variance', 'The variance of a sample.', { [over('variance(x)')]: '7.0000000000000000' },
    ...spread('variance', 'sample')),
  define('var_pop', 'The variance of a population.', { [over('var_pop(x)')]: '4.6666666666666667' },
    ...spread('variance', 'population')),
  define('stddev_samp stddev', 'The standard deviation of a sample.', { [over('stddev(x)')]: '2.6457513110645906' },
    ...spread('stddev', 'sample')),
  define('stddev_pop', 'The standard deviation of a population.', { [over('stddev_pop(x)')]: '2.1602468994692867' },
    ...spread('stddev', 'population')),
  define('covar_samp', 'The covariance of a sample.', { [over('covar_samp(y, x)', PAIRS)]: '2' }, pairStatistic('covar_samp')),
  define('covar_pop', 'The covariance of a population.', { [over('covar_pop(y, x)', PAIRS)]: '1.3333333333333333' }, pairStatistic('covar_pop')),
  define('corr', 'The correlation coefficient.', { [over('corr(y, x)', PAIRS)]: '1' }, pairStatistic('corr')),
  define('regr_slope', 'The slope of the least-squares line through (y, x).', { [over('regr_slope(y, x)', PAIRS)]: '2' }, pairStatistic('regr_slope')),
  define('regr_intercept', 'The intercept of that line.', { [over('regr_intercept(y, x)', PAIRS)]: '1' }, pairStatistic('regr_intercept')),
  define('regr_r2', 'The share of the variance that the line explains.', { [over('regr_r2(y, x)', PAIRS)]: '1' }, pairStatistic('regr_r2')),
  define('regr_count', 'The number of rows with both values.', { [over('regr_count(y, x)', PAIRS)]: '3' }, pairCount),
  define('regr_avgx', 'The mean of x in those rows.', { [over('regr_avgx(y, x)', PAIRS)]: '2' }, pairMean('x')),
  define('regr_avgy', 'The mean of y in those rows.', { [over('regr_avgy(y, x)', PAIRS)]: '5' }, pairMean('y')),
  define('regr_sxx', "The sum of the squares of x's deviations from its mean.", { [over('regr_sxx(y, x)', PAIRS)]: '2' }, pairStatistic('regr_sxx')),
  define('regr_syy', 'The same for y.', { [over('regr_syy(y, x)', PAIRS)]: '8' }, pairStatistic('regr_syy')),
  define('regr_sxy', 'The sum of the products of the two deviations.', { [over('regr_sxy(y, x)', PAIRS)]: '4' }, pairStatistic('regr_sxy')),
);
