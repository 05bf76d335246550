// Adds up the moments of catalog/functions/summaries/float-statistics.ts. One more row takes the steps of `Spread` and
// `Regression`, and more than one those of PostgreSQL's parallel plans, so that the last digit is the same.
// Only values that are all equal take neither: rounding in their sum would make up a spread, and so a correlation.
import { lengthOf, startOf } from '../access';
import { heapCopy } from '../heap';

const SPREAD_BYTES = 32;

function isInfinite(value: f64): bool {
  return abs(value) == Infinity;
}

/** An infinity is an overflow unless one went in, and then no deviation is defined. False for an overflow. */
function storeDeviations(at: usize, deviations: f64, sum: f64, tookInfinity: bool): bool {
  const isBeyond = isInfinite(sum) || isInfinite(deviations);
  store<f64>(at, isBeyond ? NaN : deviations);
  return !isBeyond || tookInfinity;
}

/** Merges the values that all rows share, and says whether there still is one. */
function staysConstant(shared: usize, partShared: usize): bool {
  if (load<f64>(shared) == load<f64>(partShared)) return true;
  store<f64>(shared, NaN);
  return false;
}

function addSpread(state: usize, part: usize): bool {
  const before = load<f64>(state);
  const added = load<f64>(part);
  const count = before + added;
  const sumBefore = load<f64>(state, 8);
  const x = load<f64>(part, 8);
  const sum = sumBefore + x;
  let squares = load<f64>(state, 16);
  const isConstant = inline.always(staysConstant(state + 24, part + 24));
  if (added == 1) {
    const deviation = isConstant ? 0 : x * count - sum;
    squares += (deviation * deviation) / (count * before);
  } else {
    const gap = isConstant ? 0 : sumBefore / before - x / added;
    squares = squares + load<f64>(part, 16) + (before * added * gap * gap) / count;
  }
  store<f64>(state, count);
  store<f64>(state, sum, 8);
  return inline.always(storeDeviations(state + 16, squares, sum, isInfinite(sumBefore) || isInfinite(x)));
}

function addRegression(state: usize, part: usize): bool {
  const before = load<f64>(state);
  const added = load<f64>(part);
  const count = before + added;
  const xBefore = load<f64>(state, 8);
  const yBefore = load<f64>(state, 16);
  const x = load<f64>(part, 8);
  const y = load<f64>(part, 16);
  let xx = load<f64>(state, 24);
  let yy = load<f64>(state, 32);
  let xy = load<f64>(state, 40);
  const xIsConstant = inline.always(staysConstant(state + 48, part + 48));
  const yIsConstant = inline.always(staysConstant(state + 56, part + 56));
  if (added == 1) {
    const dx = xIsConstant ? 0 : x * count - (xBefore + x);
    const dy = yIsConstant ? 0 : y * count - (yBefore + y);
    const weight = 1 / (count * before);
    xx += dx * dx * weight;
    yy += dy * dy * weight;
    xy += dx * dy * weight;
  } else {
    const dx = xIsConstant ? 0 : xBefore / before - x / added;
    const dy = yIsConstant ? 0 : yBefore / before - y / added;
    xx = xx + load<f64>(part, 24) + (before * added * dx * dx) / count;
    yy = yy + load<f64>(part, 32) + (before * added * dy * dy) / count;
    xy = xy + load<f64>(part, 40) + (before * added * dx * dy) / count;
  }
  store<f64>(state, count);
  store<f64>(state, xBefore + x, 8);
  store<f64>(state, yBefore + y, 16);
  const xIsInfinite = isInfinite(xBefore) || isInfinite(x);
  const yIsInfinite = isInfinite(yBefore) || isInfinite(y);
  return (
    inline.always(storeDeviations(state + 24, xx, xBefore + x, xIsInfinite)) &&
    inline.always(storeDeviations(state + 32, yy, yBefore + y, yIsInfinite)) &&
    inline.always(storeDeviations(state + 40, xy, 0, xIsInfinite || yIsInfinite))
  );
}

/** `state` is 0 before the first part. Returns it, or 0 for an overflow. */
export function addMoments(heap: usize, state: i64, part: i64): i64 {
  if (!state) return heapCopy(heap, part);
  const fits =
    lengthOf(part) == SPREAD_BYTES
      ? inline.always(addSpread(startOf(state), startOf(part)))
      : inline.always(addRegression(startOf(state), startOf(part)));
  return fits ? state : 0;
}
