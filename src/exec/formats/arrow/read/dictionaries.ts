// The dictionaries of one column. Each is decoded once for all the batches that share it, and grows with its deltas.
import { widthOf } from '../../../../catalog/types/storage.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import { kernelsFor } from '../../binary/kernels.js';
import { ensure } from '../../errors.js';
import { Header } from '../format.js';
import { loadIndexes, type Loading, loadValidity } from './buffers.js';
import type { IpcFile } from './ipc-file.js';
import { arraysOf, type StoredArray } from './record-batch.js';
import type { Field } from './schema.js';

export interface DictionaryBatch {
  readonly id: string;
  readonly position: number;
  readonly isDelta: boolean;
}

type Decode = (loading: Loading, array: StoredArray, wanted: SqlType) => Vector;

/** Its values are followed by a NULL, for the rows that are NULL themselves. */
class Dictionary {
  size = 0;
  hasNulls = false;
  data = 0;
  validity = 0;
  private capacity = 0;

  constructor(
    readonly arena: Arena,
    private readonly width: number,
  ) {
    this.append({ data: 0, validity: 0 }, 0);
  }

  append({ data, validity }: Vector, count: number): void {
    const { arena, width, size } = this;
    const { memory } = arena;
    if (size + count >= this.capacity) {
      this.capacity = 2 * size + count + 1;
      this.data = arena.resize(this.data, size * width, this.capacity * width);
      this.validity = arena.resize(this.validity, size, this.capacity);
    }
    memory.copy(this.data + size * width, data, count * width);
    if (validity) memory.copy(this.validity + size, validity, count);
    else memory.fill(this.validity + size, 1, count);
    this.hasNulls ||= validity !== 0;
    this.size += count;
    memory.fill(this.data + this.size * width, 0, width);
    memory.bytes[this.validity + this.size] = 0;
  }
}

export class Dictionaries {
  /** `seen` counts the dictionary batches that each is up to date with. */
  private readonly loaded = new Map<Field, { dictionary: Dictionary; seen: number }>();
  /** How many of `batches` come before the record batch in hand. */
  visible = 0;

  constructor(
    private readonly arena: Arena,
    private readonly file: IpcFile,
    private readonly batches: readonly DictionaryBatch[],
  ) {}

  /** The values that an array of indexes stands for. `decode` reads the dictionary's own arrays. */
  lookUp(loading: Loading, array: StoredArray, wanted: SqlType, decode: Decode): Vector {
    const { arena } = loading;
    const { field, rows } = array;
    const { id, index } = field.dictionary as NonNullable<Field['dictionary']>;
    const validity = loadValidity(loading, array);
    const indexes = loadIndexes(loading, array.buffers[1], rows, index);
    const dictionary = this.current(loading, id, field, wanted, decode);
    const { bytes } = arena.memory;
    for (let row = 0; row < rows; row++) {
      if (validity && !bytes[validity + row]) indexes[row] = dictionary.size;
      else ensure(indexes[row] >= 0 && indexes[row] < dictionary.size, 'an index lies outside its dictionary');
    }
    const gather = (values: number, width: number): number => {
      const out = arena.allocate(rows * width);
      kernelsFor(arena.memory).gather(values, width, indexes.byteOffset, rows, out);
      return out;
    };
    return {
      data: gather(dictionary.data, widthOf(wanted)),
      validity: dictionary.hasNulls ? gather(dictionary.validity, 1) : validity,
    };
  }

  private current(loading: Loading, id: string, field: Field, wanted: SqlType, decode: Decode): Dictionary {
    const before = this.loaded.get(field);
    const seen = before && before.seen <= this.visible ? before.seen : 0;
    const news = this.batches.slice(seen, this.visible).filter((batch) => batch.id === id);
    const replacement = news.findLastIndex((batch) => !batch.isDelta);
    const kept = seen > 0 && replacement < 0 ? before?.dictionary : undefined;
    if (!kept) before?.dictionary.arena.release();
    const dictionary = kept ?? new Dictionary(this.arena.child(), widthOf(wanted));
    for (const { position } of news.slice(Math.max(0, replacement))) {
      loading.checkCancelled();
      const message = this.file.requiredMessageAt(position, Header.dictionaryBatch);
      const { rows, arrays } = arraysOf(message, [{ ...field, dictionary: undefined }]);
      dictionary.append(decode({ ...loading, arena: dictionary.arena }, arrays[0], wanted), rows);
    }
    this.loaded.set(field, { dictionary, seen: this.visible });
    return dictionary;
  }
}
