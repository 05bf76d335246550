// Functions of numerics whose exact digits take long arithmetic. kernels/core/numbers/estimate.ts finds nearly all of them without.
import { MAX_NARROW_PRECISION, MAX_PRECISION } from '../../../catalog/types/type.js';
import { constant, le, lt, or } from '../wasm/code.js';
import {
  computing,
  type Decimal,
  decimalOf,
  deferBeyond,
  halvesOf,
  multiply,
  negate,
  powerOfTen,
  sum,
  wideKernel,
} from './decimal.js';
import { type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

/** Up to here, a constant power is a few exact products. */
const MAX_MULTIPLIED_POWER = 4n;

const shift = ({ f }: Emitter, places: number): void => f.perform('estimateShifted', constant('i32', places));

function start(emitter: Emitter, { parts }: Decimal, places: number): void {
  emitter.f.perform('estimateFrom', ...halvesOf(parts));
  shift(emitter, places);
}

/** The estimate must be of the unscaled result. */
const rounded = (emitter: Emitter, scale: number): Decimal => ({
  parts: wideKernel(emitter, 'roundEstimate'),
  digits: MAX_PRECISION,
  scale,
});

export function estimatedQuotient(emitter: Emitter, a: Decimal, b: Decimal, scale: number): Decimal {
  start(emitter, a, scale + b.scale - a.scale);
  emitter.f.perform('estimateOver', ...halvesOf(b.parts));
  return rounded(emitter, scale);
}

const root = computing((emitter, [value], { scale }) => {
  start(emitter, value, 2 * scale - value.scale);
  emitter.f.perform('estimateRoot');
  return rounded(emitter, scale);
});

const bySteps = (...steps: string[]): Intrinsic =>
  computing((emitter, [value], { scale }) => {
    start(emitter, value, -value.scale);
    for (const step of steps) emitter.f.perform(step);
    shift(emitter, scale);
    return rounded(emitter, scale);
  });

const anyPower = computing((emitter, [base, exponent], { scale }) => {
  const { f } = emitter;
  start(emitter, base, -base.scale);
  f.perform('estimateLogarithm');
  f.perform('estimateTimes', ...halvesOf(exponent.parts));
  shift(emitter, -exponent.scale);
  f.perform('estimateExponential');
  shift(emitter, scale);
  return rounded(emitter, scale);
});

const power: Intrinsic = (args, type) => {
  const [exponent, unit] = [args[1].known as bigint | undefined, powerOfTen(decimalOf(args[1]).scale)];
  const count = exponent !== undefined && exponent % unit === 0n ? exponent / unit : 0n;
  const isSmall =
    count > 0n && count <= MAX_MULTIPLIED_POWER && Number(count) * decimalOf(args[0]).scale <= MAX_NARROW_PRECISION;
  if (!isSmall) return anyPower(args, type);
  return computing((emitter, [base]) =>
    Array<Decimal>(Number(count))
      .fill(base)
      .reduce((a, b) => multiply(emitter, a, b)),
  )(args, type);
};

function checkedSum(emitter: Emitter, a: Decimal, b: Decimal): Decimal {
  const total = sum(emitter, [a, b]);
  if (total.digits > MAX_PRECISION) deferBeyond(emitter, total.parts, MAX_PRECISION);
  return { ...total, digits: Math.min(total.digits, MAX_PRECISION) };
}

/** The count times the squares, less the square of the sum, is exact. Only its quotient and root are estimated. */
const spread = (isRoot: boolean): Intrinsic =>
  computing((emitter, [count, lost, total, ...terms], { scale }) => {
    const { f, nullIf } = emitter;
    nullIf(or(le(count.parts[0], lost.parts[0]), le(count.parts[0], 0)));
    const squares = terms
      .flatMap((term, i) => (i % 2 === 1 ? [] : i + 1 < terms.length ? multiply(emitter, term, terms[i + 1]) : term))
      .reduce((a, b) => checkedSum(emitter, a, b));
    const excess = checkedSum(emitter, multiply(emitter, count, squares), negate(f, multiply(emitter, total, total)));
    nullIf(lt(halvesOf(excess.parts)[1], 0));
    const pairs = multiply(emitter, count, sum(emitter, [count, negate(f, lost)]));
    start(emitter, excess, (isRoot ? 2 : 1) * scale - excess.scale);
    f.perform('estimateOver', ...halvesOf(pairs.parts));
    if (isRoot) f.perform('estimateRoot');
    return rounded(emitter, scale);
  });

export const ESTIMATED_INTRINSICS: Intrinsics = {
  'sqrt(numeric)': root,
  'ln(numeric)': bySteps('estimateLogarithm'),
  ...synonyms('log log10', ['numeric'], bySteps('estimateLogarithm', 'estimateInDecades')),
  'exp(numeric)': bySteps('estimateExponential'),
  ...synonyms('power pow ^', ['numeric,numeric'], power),
  'variance_from_sums(int8,int4,numeric,numeric)': spread(false),
  'stddev_from_sums(int8,int4,numeric,numeric)': spread(true),
};
