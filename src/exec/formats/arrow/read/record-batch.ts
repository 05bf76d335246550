// Where a batch's header says that each array lies.
import type { ByteRange } from '../../../storage/index.js';
import { ensure, FileFault, notSupported } from '../../errors.js';
import { Codec, Header, TypeId, Version } from '../format.js';
import { countAt } from './flatbuffer.js';
import type { Message } from './ipc-file.js';
import { BUFFER_COUNTS, type Field } from './schema.js';

const MISMATCH = 'a batch does not match the schema';
const MAX_ROWS = 2 ** 31 - 1;

export interface StoredBuffer extends ByteRange {
  readonly codec: number | undefined;
}

export interface StoredArray {
  readonly field: Field;
  readonly rows: number;
  readonly nulls: number;
  /** The first is the validity, in every layout that we read. */
  readonly buffers: readonly StoredBuffer[];
  readonly children: readonly StoredArray[];
}

export const allBuffersOf = ({ buffers, children }: StoredArray): StoredBuffer[] => [
  ...buffers,
  ...children.flatMap(allBuffersOf),
];

/** Gives the numbers of a vector in turn. */
function countsIn(vector: Buffer): { next(): number; isDone(): boolean } {
  let at = 0;
  return {
    next() {
      ensure(at < vector.length, MISMATCH);
      return countAt(vector, (at += 8) - 8);
    },
    isDone: () => at === vector.length,
  };
}

/** The arrays of a record batch, or the one of a dictionary batch. */
export function arraysOf(message: Message, fields: readonly Field[]): { rows: number; arrays: StoredArray[] } {
  const header = message.kind === Header.dictionaryBatch ? message.header.requiredTable(1) : message.header;
  const compression = header.table(3);
  const codec = compression?.integer(0, 1);
  if (compression && ((codec !== Codec.lz4Frame && codec !== Codec.zstd) || compression.flag(1))) {
    throw notSupported(`compression codec ${codec} by method ${compression.integer(1, 1)}`);
  }
  const [nodes, ranges, extraCounts] = [header.vector(1, 16), header.vector(2, 16), header.vector(4, 8)].map(countsIn);

  function rowCount(rows: number): number {
    if (rows > MAX_ROWS) throw new FileFault(`it has an array of ${rows} values`, '54000');
    return rows;
  }

  function bufferCount({ dictionary, layout, typeId }: Field): number {
    if (dictionary) return BUFFER_COUNTS.fixed;
    if (layout === 'views') return BUFFER_COUNTS.views + extraCounts.next();
    // Unions used to have a validity.
    return BUFFER_COUNTS[layout] + Number(typeId === TypeId.union && message.version === Version.v4);
  }

  function nextArray(field: Field): StoredArray {
    const [rows, nulls] = [rowCount(nodes.next()), nodes.next()];
    const buffers: StoredBuffer[] = [];
    for (const count = bufferCount(field); buffers.length < count;) {
      const [position, bytes] = [message.bodyPosition + ranges.next(), ranges.next()];
      ensure(bytes === 0 || position + bytes <= message.end, 'a buffer lies outside its batch');
      buffers.push({ position, bytes, codec });
    }
    return { field, rows, nulls, buffers, children: field.dictionary ? [] : field.children.map(nextArray) };
  }

  const rows = rowCount(header.count(0));
  const arrays = fields.map(nextArray);
  ensure(nodes.isDone() && ranges.isDone() && arrays.every((array) => array.rows === rows), MISMATCH);
  return { rows, arrays };
}
