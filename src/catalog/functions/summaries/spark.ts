import { FLOAT8, INT8 } from '../../types/type.js';
import type { Present } from '../../types/value.js';
import { AVERAGES, CONCATENATIONS, listType } from './aggregates.js';
import { type AggregateOverload, define, family } from '../define.js';
import type { AggregateFunction, Signature } from '../definition.js';
import { spread } from './statistics.js';
import { TRIED_AVERAGES, TRIED_SUMS } from './attempts.js';
import { collected, folded, over } from './define.js';
import { Shape } from './float-moments.js';
import { distinctValues } from './sorting.js';

function startTrueCount() {
  let count = 0;
  return { add: (holds: boolean) => void (count += Number(holds)), result: () => BigInt(count) };
}

const trueCount: AggregateOverload = {
  ...folded(['boolean'], INT8, startTrueCount, { whenEmpty: 0n }),
  lowering: (to, [condition]) => to.aggregate('count', [], { where: condition }),
};

const asDistinct =
  (name: string): AggregateFunction['lowering'] =>
  (to, [x]) =>
    to.inWindow ? undefined : to.aggregate(name, [x], { distinct: true });

const distinctCount = (params: Signature['params']): AggregateOverload => ({
  ...collected(params, INT8, (values: Present[]) => BigInt(distinctValues(values).length), { whenEmpty: 0n }),
  lowering: asDistinct('count'),
});

const ofShape = (finish: (moments: Shape) => number): AggregateOverload =>
  folded(['float8'], FLOAT8, () => new Shape(finish));

const REPEATS = '(2), (NULL), (1), (2)';

// prettier-ignore
export const SPARK_AGGREGATES = family<AggregateFunction>(
  "Spark's aggregates",
  define('collect_list', 'The values that are not NULL, as an array, which is empty for no rows.',
    { [over('collect_list(x)', REPEATS)]: '{2,1,2}' },
    collected(['any'], listType, (values: Present[]) => values, { whenEmpty: [] })),
  define('collect_set', 'The same with each value once, in ascending order.', { [over('collect_set(x)', REPEATS)]: '{1,2}' },
    { ...collected(['any'], listType, distinctValues, { whenEmpty: [] }), lowering: asDistinct('collect_list') }),
  define('approx_count_distinct', 'The number of different values. It is exact, so it meets any error bound given as a second argument.',
    { [over('approx_count_distinct(x)', REPEATS)]: '2' }, distinctCount(['any']), distinctCount(['any', 'float8'])),
  define('count_if', 'The number of rows where the condition holds.', { [over('count_if(x > 1)')]: '2' }, trueCount),
  define('mean', 'As `avg`.', { [over('mean(x)')]: '3.0000000000000000' }, ...AVERAGES),
  define('std', 'As `stddev_samp`.', { [over('std(x::float8)', '(1), (3), (5)')]: '2' }, ...spread('stddev', 'sample')),
  define('skewness', 'The skewness of a population.', { [over('round(skewness(x)::numeric, 4)')]: '0.5952' },
    ofShape(({ count, second, third }) => (Math.sqrt(count) * third) / Math.sqrt(second * second * second))),
  define('kurtosis', "The kurtosis of a population, less the normal distribution's 3.", { [over('kurtosis(x)', '(1), (3)')]: '-2' },
    ofShape(({ count, second, fourth }) => (count * fourth) / (second * second) - 3)),
  define('try_sum', 'The sum, or NULL if it overflows. That of integers is a `bigint`.',
    { [over('try_sum(x)')]: '9', [over('try_sum(x)', '(9223372036854775807), (2)')]: null }, ...TRIED_SUMS),
  define('try_avg', 'The mean, or NULL if it overflows.', { [over('try_avg(x)')]: '3.0000000000000000' }, ...TRIED_AVERAGES),
  define('listagg', 'As `string_agg`. Both take WITHIN GROUP for their order, and need no separator.',
    { [over("listagg(x, '-') WITHIN GROUP (ORDER BY x DESC)", "('a'), ('b')")]: 'b-a' }, ...CONCATENATIONS),
);
