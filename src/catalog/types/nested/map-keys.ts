import { invalidArgument } from '../errors.js';
import { compareValues, type Present, type Value } from '../value.js';

/** Keys that differed may be equal once they are read or cast as another type. */
export function checkMapKeys(entries: readonly (readonly Value[])[]): readonly Value[] {
  const keys = entries.map(([key]) => key as Present).sort(compareValues);
  if (keys.some((key, i) => i > 0 && compareValues(keys[i - 1], key) === 0)) {
    throw invalidArgument('a map cannot have the same key twice');
  }
  return entries;
}
