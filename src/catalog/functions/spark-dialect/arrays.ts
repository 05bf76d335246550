// A NULL array gives NULL, where PostgreSQL takes it for an empty one.
import { INT8 } from '../../types/type.js';
import { compareValues, type Present, type Value } from '../../types/value.js';
import { bounded } from '../collections/limits.js';
import { firstArgumentType, plain } from '../define.js';
import type { Meanings } from './define.js';

type Items = readonly Value[];

const isEqualTo = (wanted: Present) => (item: Value) => item !== null && compareValues(item, wanted) === 0;

const adding = (add: (items: Items, item: Value) => Items) => [
  plain(['sameArray', 'same'], firstArgumentType, (items, item) => items && bounded(add(items, item)), {
    nulls: 'custom',
  }),
];

export const ARRAY_MEANINGS: Meanings = {
  array_append: adding((items, item) => [...items, item]),
  array_prepend: adding((items, item) => [item, ...items]),
  array_position: [
    plain(['sameArray', 'same'], INT8, (items: Items, item) => BigInt(items.findIndex(isEqualTo(item)) + 1)),
  ],
  array_remove: [
    plain(['sameArray', 'same'], firstArgumentType, (items: Items, item) =>
      items.filter((each) => !isEqualTo(item)(each)),
    ),
  ],
  concat: [plain(['sameArray'], firstArgumentType, (...arrays: Items[]) => bounded(arrays.flat()), { variadic: true })],
};
