// The statistics of floats, each from the moments of a group.
// A grouping lowers `stddev(x)` to `stddev_samp_from_moments(sum(moments(x)))`, so that it is compiled and can be done in
// parts. Moments travel as bytes: the doubles of `Spread` or of `Regression`, in the order of their fields,
// and then for each argument the finite value that all rows share, or NaN.
import { BYTEA, FLOAT8 } from '../../types/type.js';
import { type AggregateOverload, define, plain, TOTAL, TOTAL_OR_NULL } from '../define.js';
import type { AggregateFunction, Fold, ScalarFunction } from '../definition.js';
import { accumulated, folded } from './define.js';
import { Regression, Spread } from './float-moments.js';

type OfSpread = (moments: Pick<Spread, 'count' | 'squares'>) => number | null;
/** It sees the moments of at least one pair. */
type OfPairs = (moments: Omit<Regression, keyof Fold>) => number | null;

/** A sample has one degree of freedom fewer than it has rows. */
const variance =
  (lost: number): OfSpread =>
  ({ count, squares }) =>
    count > lost ? squares / (count - lost) : null;

const deviation =
  (lost: number): OfSpread =>
  ({ count, squares }) =>
    count > lost ? Math.sqrt(squares / (count - lost)) : null;

const OF_SPREAD = { var_samp: variance(1), var_pop: variance(0), stddev_samp: deviation(1), stddev_pop: deviation(0) };

const OF_PAIRS = {
  covar_samp: ({ count, xy }) => (count > 1 ? xy / (count - 1) : null),
  covar_pop: ({ count, xy }) => xy / count,
  corr: ({ xx, yy, xy }) => (xx === 0 || yy === 0 ? null : xy / Math.sqrt(xx * yy)),
  regr_slope: ({ xx, xy }) => (xx === 0 ? null : xy / xx),
  regr_intercept: ({ count, sumX, sumY, xx, xy }) => (xx === 0 ? null : (sumY - (sumX * xy) / xx) / count),
  regr_r2: ({ xx, yy, xy }) => (xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy)),
  regr_sxx: ({ xx }) => xx,
  regr_syy: ({ yy }) => yy,
  regr_sxy: ({ xy }) => xy,
} satisfies Record<string, OfPairs>;

const byMoments =
  (name: string): AggregateFunction['lowering'] =>
  (to, args) =>
    to.inWindow ? undefined : to.call(`${name}_from_moments`, [to.aggregate('sum', [to.call('moments', args)])]);

export const floatSpread = (param: 'float4' | 'float8', name: keyof typeof OF_SPREAD): AggregateOverload => ({
  ...folded([param], FLOAT8, () => new Spread(OF_SPREAD[name])),
  lowering: byMoments(name),
});

export const pairStatistic = (name: keyof typeof OF_PAIRS): AggregateOverload => ({
  ...folded(['float8', 'float8'], FLOAT8, () => new Regression(OF_PAIRS[name])),
  lowering: byMoments(name),
});

const encode = (...doubles: number[]): Uint8Array => new Uint8Array(Float64Array.from(doubles).buffer);
const decode = (bytes: Uint8Array): Float64Array => new Float64Array(Uint8Array.from(bytes).buffer);

/** One value deviates by 0 from its mean, if it has one. */
const alone = (x: number): number => (Number.isFinite(x) ? 0 : NaN);
const shared = (x: number): number => x + alone(x);

const finishing = (name: string, finish: (doubles: Float64Array) => number | null): ScalarFunction[] =>
  define(
    `${name}_from_moments`,
    `\`${name}\` from a sum of moments.`,
    {},
    plain(['bytea'], FLOAT8, (bytes) => finish(decode(bytes)), TOTAL_OR_NULL),
  );

export const MOMENT_SCALARS: readonly ScalarFunction[] = [
  ...define(
    'moments',
    'The moments of one value, or of one pair.',
    {},
    plain(['float8'], BYTEA, (x) => encode(1, x, alone(x), shared(x)), TOTAL),
    plain(
      ['float8', 'float8'],
      BYTEA,
      (y, x) => encode(1, x, y, alone(x), alone(y), alone(x) + alone(y), shared(x), shared(y)),
      TOTAL,
    ),
  ),
  ...Object.entries(OF_SPREAD).flatMap(([name, finish]) =>
    finishing(name, ([count, , squares]) => finish({ count, squares })),
  ),
  ...Object.entries<OfPairs>(OF_PAIRS).flatMap(([name, finish]) =>
    finishing(name, ([count, sumX, sumY, xx, yy, xy]) => finish({ count, sumX, sumY, xx, yy, xy })),
  ),
];

export const MOMENT_AGGREGATES: readonly AggregateFunction[] = define(
  'sum',
  'The moments of all the rows.',
  {},
  accumulated(['bytea'], BYTEA, 'sum'),
);
