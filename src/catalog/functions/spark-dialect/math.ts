// Spark computes these in floats, and gives NULL, NaN or infinity where PostgreSQL fails.
import { FLOAT8, INT4, INT8 } from '../../types/type.js';
import { OR_NULL, TOTAL, TOTAL_OR_NULL } from '../define.js';
import { casting } from '../spark/overloads.js';
import type { Meanings } from './define.js';

const LARGEST_FACTORIAL = 20;

const ofFloat = (compute: (x: number) => number) => [casting([FLOAT8], FLOAT8, compute, TOTAL)];
const logarithm = (compute: (x: number) => number) =>
  casting([FLOAT8], FLOAT8, (x: number) => (x <= 0 ? null : compute(x)), TOTAL_OR_NULL);

const factorial = (n: number): bigint => (n === 0 ? 1n : BigInt(n) * factorial(n - 1));

function widthBucket(value: number, from: number, to: number, buckets: bigint): bigint | null {
  if (buckets <= 0n || Number.isNaN(value) || from === to || !Number.isFinite(from) || !Number.isFinite(to))
    return null;
  const share = (value - from) / (to - from);
  if (share < 0 || share >= 1) return share < 0 ? 0n : buckets + 1n;
  return BigInt(Math.floor((Number(buckets) * (value - from)) / (to - from))) + 1n;
}

export const MATH_MEANINGS: Meanings = {
  ...Object.fromEntries(
    (['sqrt', 'exp', 'sin', 'cos', 'tan', 'asin', 'acos', 'sinh', 'cosh', 'acosh', 'atanh'] as const).map((name) => [
      name,
      ofFloat(Math[name]),
    ]),
  ),
  ln: [logarithm(Math.log)],
  log10: [logarithm(Math.log10)],
  log: [
    logarithm(Math.log),
    casting(
      [FLOAT8, FLOAT8],
      FLOAT8,
      (base, x) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base)),
      OR_NULL,
    ),
  ],
  'pow power': [casting([FLOAT8, FLOAT8], FLOAT8, Math.pow, TOTAL)],
  factorial: [casting([INT4], INT8, (n) => (n < 0 || n > LARGEST_FACTORIAL ? null : factorial(n)), OR_NULL)],
  width_bucket: [casting([FLOAT8, FLOAT8, FLOAT8, INT8], INT8, widthBucket, OR_NULL)],
};
