// Turns any array into vectors. The leaves of a nested one are decoded whole, and its values put together by rows.
import { checkMapKeys } from '../../../../catalog/types/nested/map-keys.js';
import { storageOf, widthOf, WIDTHS } from '../../../../catalog/types/storage.js';
import {
  type ArrayType,
  isNested,
  type MapType,
  type SqlType,
  type StructType,
} from '../../../../catalog/types/type.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import { bumpAllocator } from '../../../memory/bump-allocator.js';
import { valueReader, valueWriter } from '../../../memory/values.js';
import { MAX_VALUE_BYTES } from '../../binary/cursor.js';
import { ensure, FileFault } from '../../errors.js';
import { loadIndexes, type Loading, loadOffsets, loadValidity } from './buffers.js';
import type { Dictionaries } from './dictionaries.js';
import { flatVector } from './flat-vector.js';
import { placeOf } from './matching.js';
import type { StoredArray } from './record-batch.js';

/** About what an item takes as a JavaScript value. */
const ITEM_BYTES = 32;
const SHORT_CHILD = 'an array is shorter than the one that holds it';

type ValueAt = (row: number) => Value;
/** Some rows of an array. What has to be made for them is put in `arena`. */
export type Rows = (arena: Arena, from: number, to: number) => Vector;

export class ColumnDecoder {
  private allowance = 0;

  constructor(private readonly dictionaries: Dictionaries) {}

  open(loading: Loading, array: StoredArray, wanted: SqlType): Rows {
    if (array.field.dictionary || !isNested(array.field.type)) {
      const { data, validity } = this.whole(loading, array, wanted);
      return (_, from) => ({ data: data + from * widthOf(wanted), validity: validity && validity + from });
    }
    const valueAt = this.values(loading, array, wanted);
    return (arena, from, to) => {
      const data = arena.allocateZeroed((to - from) * WIDTHS.slice);
      const validity = arena.allocateZeroed(to - from);
      const write = valueWriter(arena.memory, wanted, bumpAllocator(arena));
      for (let row = from; row < to; row++) {
        loading.checkCancelled();
        this.allowance = MAX_VALUE_BYTES;
        const value = valueAt(row);
        if (value === null) continue;
        arena.memory.bytes[validity + row - from] = 1;
        write(data + (row - from) * WIDTHS.slice, value);
      }
      return { data, validity };
    };
  }

  private whole(loading: Loading, array: StoredArray, wanted: SqlType): Vector {
    if (!array.field.dictionary) return flatVector(loading, array, wanted);
    return this.dictionaries.lookUp(loading, array, wanted, (own, entries) =>
      this.open(own, entries, wanted)(own.arena, 0, entries.rows),
    );
  }

  private spend(bytes: number): void {
    if ((this.allowance -= bytes) < 0) throw new FileFault('a nested value is too large', '54000');
  }

  private values(loading: Loading, array: StoredArray, wanted: SqlType): ValueAt {
    const { field } = array;
    const { memory } = loading.arena;
    const unlessNull = (validity: number, valueAt: ValueAt): ValueAt =>
      validity ? (row) => (memory.bytes[validity + row] ? valueAt(row) : null) : valueAt;

    if (field.layout === 'none') return () => null;
    if (!field.dictionary && isNested(field.type)) {
      const present =
        wanted.kind === 'struct'
          ? this.structs(loading, array, wanted)
          : this.lists(loading, array, wanted as ArrayType | MapType);
      return unlessNull(loadValidity(loading, array), present);
    }
    const { data, validity } = this.whole(loading, array, wanted);
    const [read, width] = [valueReader(memory, wanted), widthOf(wanted)];
    const byteCost = isNested(wanted) ? ITEM_BYTES : Number(storageOf(wanted) === 'slice');
    return unlessNull(validity, (row) => {
      if (byteCost) this.spend(byteCost * memory.i32[(data >> 2) + 2 * row + 1]);
      return read(data + row * width);
    });
  }

  private tuples(loading: Loading, { rows }: StoredArray, parts: readonly [StoredArray | undefined, SqlType][]) {
    const readers = parts.map(([child, type]): ValueAt => {
      ensure(!child || child.rows >= rows, SHORT_CHILD);
      return child ? this.values(loading, child, type) : () => null;
    });
    return (row: number): Value[] => {
      this.spend(ITEM_BYTES * readers.length);
      return readers.map((valueAt) => valueAt(row));
    };
  }

  private structs(loading: Loading, array: StoredArray, { fields }: StructType): ValueAt {
    const childFor = (name: string, place: number) => array.children[placeOf(array.field.children, name, place)];
    return this.tuples(
      loading,
      array,
      fields.map(({ field, type }, place) => [childFor(field, place), type]),
    );
  }

  private lists(loading: Loading, array: StoredArray, wanted: ArrayType | MapType): ValueAt {
    const [items] = array.children;
    const rangeOf = itemRanges(loading, array, items.rows);
    const listsOf =
      <Item>(itemAt: (row: number) => Item) =>
      (row: number): Item[] => {
        const [from, to] = rangeOf(row);
        this.spend(ITEM_BYTES * (to - from));
        const list = new Array<Item>(to - from);
        for (let at = from; at < to; at++) list[at - from] = itemAt(at);
        return list;
      };
    if (wanted.kind === 'array') return listsOf(this.values(loading, items, wanted.element));

    ensure(items.nulls === 0, 'a map has a NULL entry');
    const [keys, values] = items.children;
    const entriesAt = listsOf(
      this.tuples(loading, items, [
        [keys, wanted.key],
        [values, wanted.value],
      ]),
    );
    return (row) => {
      const entries = entriesAt(row);
      ensure(
        entries.every(([key]) => key !== null),
        'a map has a NULL key',
      );
      return checkMapKeys(entries);
    };
  }
}

function itemRanges(loading: Loading, array: StoredArray, items: number): (row: number) => [number, number] {
  const { field, rows, buffers } = array;
  if (field.layout === 'fixedList') {
    ensure(rows * field.width <= items, SHORT_CHILD);
    return (row) => [row * field.width, (row + 1) * field.width];
  }
  if (field.layout === 'list') {
    const offsets = loadOffsets(loading, array, items);
    return (row) => [offsets[row], offsets[row + 1]];
  }
  const [starts, sizes] = buffers.slice(1).map((buffer) => loadIndexes(loading, buffer, rows, field));
  return (row) => {
    ensure(starts[row] >= 0 && sizes[row] >= 0 && starts[row] + sizes[row] <= items, SHORT_CHILD);
    return [starts[row], starts[row] + sizes[row]];
  };
}
