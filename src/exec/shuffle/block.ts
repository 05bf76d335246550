// A block is a batch as bytes: the unit of shuffles, spills and results.
// It starts with 32-bit words: its size, its rows, and each vector's data and validity. All addresses, those of text
// too, count from the block's start. A column's text lies in the order of its rows. Equal rows give equal bytes.
import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { Batch, Vector, VectorType } from '../memory/batch.js';
import type { Views } from '../memory/values.js';
import type { Scope } from '../memory/workspace.js';

export const BLOCK_PREFIX_BYTES = 8;

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;
const isText = ({ type }: VectorType): boolean => storageOf(type) === 'slice';

/** At most. */
export function blockSize({ core }: Scope, types: readonly VectorType[], { rows, vectors }: Batch): number {
  return vectors.reduce(
    (bytes, { data, validity }, i) => {
      const text = isText(types[i]) ? core.textBytes(data, 0, rows) : 0;
      return bytes + aligned(rows * widthOf(types[i].type) + text) + (validity ? aligned(rows) : 0);
    },
    BLOCK_PREFIX_BYTES + 8 * vectors.length,
  );
}

/** Returns the end of the block. `list` gives the rows another order. */
export function writeBlock(
  { core, memory }: Scope,
  start: number,
  types: readonly VectorType[],
  { rows, vectors }: Batch,
  list = 0,
): number {
  const { i32 } = memory;
  let at = start + BLOCK_PREFIX_BYTES + 8 * vectors.length;
  const put = (width: number, source: number): number => {
    if (list) core.gather(width, source, list, rows, at);
    else memory.copy(at, source, rows * width);
    return at + rows * width;
  };
  const padFrom = (end: number): void => {
    for (at = end; at % 8 !== 0; at++) memory.bytes[at] = 0;
  };
  vectors.forEach(({ data, validity }, i) => {
    const header = (start >> 2) + 2 + 2 * i;
    const [width, flags] = [widthOf(types[i].type), at];
    i32[header + 1] = validity ? at - start : 0;
    if (validity) padFrom(put(1, validity));
    i32[header] = at - start;
    const end = put(width, data);
    if (validity) core.clearNulls(width, at, flags, rows);
    padFrom(isText(types[i]) ? core.packText(at, rows, end, start) : end);
  });
  i32[start >> 2] = at - start;
  i32[(start >> 2) + 1] = rows;
  return at;
}

export const sizeOfBlock = ({ i32 }: Views, start: number): number => i32[start >> 2];
export const rowsOfBlock = ({ i32 }: Views, start: number): number => i32[(start >> 2) + 1];

/** Text is left counting from the block's start. */
export function viewBlock({ i32 }: Views, start: number, vectorCount: number): Batch {
  const vectors = Array.from({ length: vectorCount }, (_, i): Vector => {
    const header = (start >> 2) + 2 + 2 * i;
    return { data: start + i32[header], validity: i32[header + 1] && start + i32[header + 1] };
  });
  return { rows: i32[(start >> 2) + 1], vectors };
}

/** Turns a block into a batch where it lies. */
export function openBlock({ core, memory }: Scope, start: number, types: readonly VectorType[]): Batch {
  const batch = viewBlock(memory, start, types.length);
  batch.vectors.forEach(({ data }, i) => isText(types[i]) && core.rebaseText(data, batch.rows, start));
  return batch;
}
