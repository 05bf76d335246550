import { SqlError } from '../../errors.js';
import { invalidArgument } from '../../types/errors.js';
import { formatFloat } from '../../types/numbers/float.js';
import { arrayOf, FLOAT8, INTERVAL, type SqlType } from '../../types/type.js';
import { compareValues, type Interval, type Present, type Value } from '../../types/value.js';
import { type AggregateOverload, define, family, firstArgumentType } from '../define.js';
import type { AggregateFunction, Argument, ByRank, Fold, Signature } from '../definition.js';
import { addIntervals, scaleInterval, subtractIntervals } from '../time/interval-arithmetic.js';
import { collected, folded, over, ranked } from './define.js';
import { MAX_ACCURACY, RankSketch } from './rank-sketch.js';
import { sortedValues } from './sorting.js';

/** A fraction, or an array of them. */
type Fractions = number | null | readonly Fractions[];

const DEFAULT_ACCURACY = 10_000;

function atFractions(fractions: Fractions, find: (fraction: number) => Value): Value {
  if (fractions === null) return null;
  if (typeof fractions !== 'number') return fractions.map((fraction) => atFractions(fraction, find));
  if (fractions >= 0 && fractions <= 1) return find(fractions);
  throw new SqlError('22003', `percentile value ${formatFloat(fractions, 'float8')} is not between 0 and 1`);
}

/** The shape of the fractions, with `leaf` in place of each. */
const shaped = (fractions: SqlType, leaf: SqlType): SqlType =>
  fractions.kind === 'array' ? arrayOf(shaped(fractions.element, leaf)) : leaf;

/** One overload for a fraction and one for an array of them, either of which comes second. */
const forFractions = (make: (fractions: 'float8' | 'array', returns: Signature['returns']) => AggregateOverload) => [
  make('float8', firstArgumentType),
  {
    ...make('array', ([value, fractions]) => shaped(fractions.type, value.type)),
    argumentTypes: (args: readonly Argument[]) =>
      args.map(({ type }, i) => (i === 1 ? shaped(type.kind === 'array' ? type : arrayOf(type), FLOAT8) : type)),
  },
];

function between(low: Present, high: Present, share: number): Present {
  if (typeof low === 'number') return low + share * ((high as number) - low);
  const gap = subtractIntervals(high as Interval, low as Interval);
  return addIntervals(
    scaleInterval(gap, (part) => part * share),
    low as Interval,
  );
}

function interpolate(count: number, at: (index: number) => Present, fraction: number): Present {
  const place = fraction * (count - 1);
  const below = Math.floor(place);
  return below === place ? at(below) : between(at(below), at(below + 1), place - below);
}

const continuous: ByRank = (count, at, fractions) =>
  atFractions(fractions as Fractions, (fraction) => interpolate(count, at, fraction));

const rankAt = (fraction: number, count: number): number => Math.max(1, Math.ceil(fraction * count));

const discrete: ByRank = (count, at, fractions) =>
  atFractions(fractions as Fractions, (fraction) => at(rankAt(fraction, count) - 1));

/** Each value counts as many times as its frequency says. */
function weighted(values: Present[], [fractions]: Fractions[], frequencies: (bigint | null)[]): Value {
  const rows = [...values.keys()].filter((row) => frequencies[row]).sort((a, b) => compareValues(values[a], values[b]));
  let count = 0;
  const ends = rows.map((row) => {
    if (Number(frequencies[row]) < 0) throw invalidArgument('the frequency of percentile must not be negative');
    return (count += Number(frequencies[row]));
  });
  const at = (index: number): Present => values[rows[ends.findIndex((end) => end > index)]];
  return count === 0 ? null : continuous(count, at, fractions);
}

class ApproximatePercentile implements Fold {
  private sketch?: RankSketch;
  private fractions: Fractions = null;
  private holdsBigints = false;

  add(value: Present, fractions: Fractions, accuracy: bigint | null | undefined): void {
    if (!this.sketch) {
      const wanted = accuracy === undefined ? DEFAULT_ACCURACY : Number(accuracy);
      if (wanted < 1) throw invalidArgument('the accuracy of a percentile must be positive');
      this.sketch = new RankSketch(wanted);
      this.fractions = fractions;
      this.holdsBigints = typeof value === 'bigint';
    }
    // Numbers lie in an array itself, while each bigint is an object for the collector to trace.
    const number = this.holdsBigints ? Number(value) : NaN;
    this.sketch.add(Number.isSafeInteger(number) ? number : value);
  }

  result(): Value {
    const sketch = this.sketch as RankSketch;
    const valueAt = sketch.lookup();
    return atFractions(this.fractions, (fraction) => {
      const value = valueAt(rankAt(fraction, sketch.count));
      return this.holdsBigints ? BigInt(value as number | bigint) : value;
    });
  }
}

/** Of values that are equally frequent, the first. */
function mostFrequent(sorted: readonly Present[]): Present {
  let [best, bestLength, start] = [0, 0, 0];
  for (let end = 1; end <= sorted.length; end++) {
    if (end < sorted.length && compareValues(sorted[start], sorted[end]) === 0) continue;
    if (end - start > bestLength) [best, bestLength] = [start, end - start];
    start = end;
  }
  return sorted[best];
}

/** Values that WITHIN GROUP has put in descending order stay so. */
function mode(values: Present[]): Present {
  const descends = values.every((value, i) => i === 0 || compareValues(values[i - 1], value) >= 0);
  return mostFrequent(descends ? values : sortedValues(values));
}

const INTERPOLATED = ['float8', 'interval'] as const;

// prettier-ignore
export const PERCENTILES = family<AggregateFunction>(
  'Percentiles',
  define('percentile_cont', 'The value at a fraction of the way through the order, interpolated. An array of fractions gives an array.',
    { [over('percentile_cont(0.75) WITHIN GROUP (ORDER BY x)')]: '4', [over('percentile_cont(ARRAY[0, 0.25]) WITHIN GROUP (ORDER BY x DESC)')]: '{6,4}' },
    ...INTERPOLATED.flatMap((kind) => forFractions((param, returns) => ranked([kind, param], returns, continuous, 'required')))),
  define('percentile_disc', 'The first value whose place in the order reaches the fraction.',
    { [over('percentile_disc(0.75) WITHIN GROUP (ORDER BY x)')]: '6' },
    ...forFractions((param, returns) => ranked(['any', param], returns, discrete, 'required'))),
  define('mode', 'The most frequent value. Of several, the first in the order, or with `mode(x, true)` the smallest.',
    { [over('mode() WITHIN GROUP (ORDER BY x DESC)')]: '6', [over('mode(x)', '(1), (2), (2)')]: '2' },
    { ...collected(['any'], firstArgumentType, mode), withinGroup: 'optional' },
    collected(['any', 'boolean'], firstArgumentType, (values: Present[]) => mostFrequent(sortedValues(values)))),
  define('percentile', "Spark's `percentile_cont`. A third argument says how many times each value counts.",
    { [over('percentile(x, 0.75)')]: '4', [over('percentile(x, 0.5, y)', '(1, 1), (2, 1), (6, 3)')]: '6' },
    ...INTERPOLATED.flatMap((kind) => [
      ...forFractions((param, returns) => ranked([kind, param], returns, continuous)),
      ...forFractions((param, returns) => collected([kind, param, 'int8'], returns, weighted)),
    ])),
  define('median', 'The middle value, or the mean of the two.', { [over('median(x)', '(1), (2), (6), (9)')]: '4' },
    ...[FLOAT8, INTERVAL].map((type, i) => ranked([INTERPOLATED[i]], type, (count, at) => interpolate(count, at, 0.5)))),
  define('percentile_approx approx_percentile',
    `Spark's \`percentile_disc\` in bounded memory: the rank is off by at most the count over the third argument (${DEFAULT_ACCURACY}; at most ${MAX_ACCURACY} counts), and exact up to 16 times that many values.`,
    { [over('percentile_approx(x, 0.5)')]: '2', [over('percentile_approx(x, ARRAY[0.1, 0.9], 100)')]: '{1,6}' },
    ...forFractions((param, returns) => folded(['any', param], returns, () => new ApproximatePercentile())),
    ...forFractions((param, returns) => folded(['any', param, 'int8'], returns, () => new ApproximatePercentile()))),
);
