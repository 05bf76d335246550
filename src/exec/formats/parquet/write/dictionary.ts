import type { Arena } from '../../../memory/arena.js';
import { kernelsFor, type Span } from '../../binary/kernels.js';
import { LENGTH_BYTES, Physical } from '../format.js';
import type { BufferedPage, ColumnBuffer } from './column-buffer.js';
import type { StoredType } from './stored-type.js';

/** Counting goes on to this many entries, and beyond that only while values repeat this often on average. */
const ALWAYS_COUNTED = 1024;
const LEAST_REPEATS = 3;
const MAX_DICTIONARY_BYTES = 4 << 20;

/** Values as kernels compare them: numbers as they are, and bytes as slices. */
export interface Keys {
  readonly at: number;
  readonly count: number;
}

export interface Dictionary {
  readonly entries: Keys;
  /** Of its entries as PLAIN. */
  readonly bytes: number;
  readonly codeWidth: number;
  /** A 32-bit code for each value of the chunk. */
  readonly codes: number;
  readonly pays: boolean;
}

const isBytes = ({ physical }: StoredType): boolean => physical >= Physical.byteArray;

export function withKeys<Result>(
  arena: Arena,
  stored: StoredType,
  page: BufferedPage,
  use: (keys: Keys) => Result,
): Result {
  const { values, bytes, count } = page;
  if (!isBytes(stored)) return use({ at: values, count });
  const kernels = kernelsFor(arena.memory);
  const at = arena.allocate(count * 8);
  if (stored.width) kernels.sliceFixed(values, stored.width, count, at);
  else kernels.slicePlain(values, values + bytes, count, at);
  const result = use({ at, count });
  arena.free(at);
  return result;
}

/** Undefined if the chunk has too many distinct values to count. */
export function buildDictionary(arena: Arena, { pages, stored }: ColumnBuffer, count: number): Dictionary | undefined {
  if (count === 0 || stored.physical === Physical.boolean) return undefined;
  const kernels = kernelsFor(arena.memory);
  const keyWidth = isBytes(stored) ? 0 : stored.width;
  const limit = Math.max(Math.min(count, ALWAYS_COUNTED), Math.floor(count / LEAST_REPEATS));
  const tableBits = Math.ceil(Math.log2(2 * limit));
  const table = arena.allocateZeroed(4 << tableBits);
  const at = arena.allocate(limit * 8);
  const codes = arena.allocate(count * 4);

  let size = 0;
  let out = codes;
  for (const page of pages) {
    size = withKeys(arena, stored, page, (keys) =>
      kernels.encodeValues(keys.at, keyWidth, keys.count, table, tableBits, at, size, limit, out),
    );
    if (size < 0) return undefined;
    out += page.count * 4;
  }
  const bytes = stored.width ? size * stored.width : kernels.sumLengths(at, size) + size * LENGTH_BYTES;
  const codeWidth = Math.max(1, 32 - Math.clz32(size - 1));
  const plainBytes = pages.reduce((sum, page) => sum + page.bytes, 0);
  const pays = bytes <= MAX_DICTIONARY_BYTES && bytes + (count * codeWidth) / 8 < plainBytes;
  return { entries: { at, count: size }, bytes, codeWidth, codes, pays };
}

export function plainEntries(arena: Arena, stored: StoredType, { entries, bytes }: Dictionary): Span {
  if (!isBytes(stored)) return { start: entries.at, end: entries.at + bytes };
  const start = arena.allocate(bytes);
  kernelsFor(arena.memory).joinSlices(entries.at, entries.count, stored.width === 0, start);
  return { start, end: start + bytes };
}
