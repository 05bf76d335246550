import { compareValues, type Present } from '../../types/value.js';

/** Below this, a typed array costs more to make than its sort saves. */
const MIN_TYPED_SORT = 32;

const isNumber = (value: Present): boolean => typeof value === 'number';
const fits64Bits = (value: Present): boolean => typeof value === 'bigint' && BigInt.asIntN(64, value) === value;

/** A copy in SQL's ascending order. */
export function sortedValues<Item extends Present>(values: readonly Item[]): Item[] {
  if (values.length < MIN_TYPED_SORT) return values.toSorted(compareValues);
  // Typed arrays sort with no callback, and put NaN last as SQL does.
  if (values.every(isNumber)) {
    const sorted = new Float64Array(values as readonly number[]).sort();
    return values.map((_, i) => sorted[i] as Item);
  }
  if (values.every(fits64Bits)) {
    const sorted = new BigInt64Array(values as readonly bigint[]).sort();
    return values.map((_, i) => sorted[i] as Item);
  }
  return values.toSorted(compareValues);
}

export const distinctValues = (values: readonly Present[]): Present[] =>
  sortedValues(values).filter((value, i, sorted) => i === 0 || compareValues(sorted[i - 1], value) !== 0);
