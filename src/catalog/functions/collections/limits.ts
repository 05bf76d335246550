// A collection can repeat one value many times at no cost until it is encoded, so what it holds is counted.
import { SqlError } from '../../errors.js';
import type { Value } from '../../types/value.js';

const MAX_WEIGHT = 2 ** 26;
/** What any item weighs, beside its text. */
const ITEM_WEIGHT = 16;

function checkWeight(weight: number): number {
  if (weight <= MAX_WEIGHT) return weight;
  throw new SqlError('54000', 'array, map or struct exceeds the maximum allowed size', {
    detail: `A value holds at most ${MAX_WEIGHT / 2 ** 20} MB, in which each element counts ${ITEM_WEIGHT} bytes beside its text.`,
  });
}

/** Fails as soon as the sum is over the limit. */
function addWeight(sum: number, value: Value): number {
  const length = typeof value === 'string' || value instanceof Uint8Array ? value.length : 0;
  const own = checkWeight(sum + ITEM_WEIGHT + length);
  return Array.isArray(value) ? value.reduce(addWeight, own) : own;
}

/** To call before making this many copies of an item. */
export function checkCount(count: number, item: Value = null): number {
  checkWeight(count * addWeight(0, item));
  return count;
}

export function bounded<Result extends Value>(value: Result): Result {
  addWeight(0, value);
  return value;
}

/** Checks one item after another, so that a collection fails before it is built in full. */
export function tally(): <Item extends Value>(item: Item) => Item {
  let weight = 0;
  return (item) => {
    weight = addWeight(weight, item);
    return item;
  };
}
