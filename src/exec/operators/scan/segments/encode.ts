// Chooses the form of each segment of a cached table, and writes it.
import { storageOf, widthOf } from '../../../../catalog/types/storage.js';
import type { SqlType } from '../../../../catalog/types/type.js';
import { codeWidthFor, type IntegerBounds } from '../../../formats/reader.js';
import type { Arena } from '../../../memory/arena.js';
import type { Batch, Vector, VectorType } from '../../../memory/batch.js';
import { WINDOW_ROWS } from '../../../memory/layout.js';
import { RowStore } from '../../../memory/row-store.js';
import type { Scope } from '../../../memory/workspace.js';
import type { Chunk, Segment } from './segment.js';

/** Keeps the rows that wait for their segments few when they are wide. */
const MAX_WAITING_BYTES = 2 ** 22;
const MAX_OFFSET = 2n ** 32n - 2n;
const ROWS_PER_ENTRY = 2;

/** Its `validity` is 0 unless some rows are NULL, and under those lie zeros or empty text. */
interface Values extends Vector {
  readonly type: SqlType;
  readonly rows: number;
}

function boundsOf({ arena, core, memory }: Scope, { type, data, validity, rows }: Values): IntegerBounds | undefined {
  const storage = storageOf(type);
  let narrow = data;
  if (storage === 'i128' && !core.anyReaches(data, rows, 2n ** 63n, 0n)) {
    narrow = arena.allocate(8 * rows);
    core.gatherStrided(8, data, 16, rows, narrow);
  } else if (storage !== 'i32' && storage !== 'i64') {
    return undefined;
  }
  const out = arena.allocate(16);
  core.integerBounds(Math.min(widthOf(type), 8), narrow, validity, rows, out);
  const [least, greatest] = memory.i64.subarray(out >> 3, (out >> 3) + 2);
  return least <= greatest ? { least, greatest } : { least: 0n, greatest: 0n };
}

/** Allocates a segment that starts with a copy of `count` values, and has `codeWidth` bytes a row after them. */
function allocateSegment(
  { core, memory }: Scope,
  home: Arena,
  { type, rows, validity }: Values,
  head: { data: number; count: number },
  shape: Pick<Segment, 'form' | 'codeWidth' | 'size' | 'bounds'>,
): Segment {
  const slices = storageOf(type) === 'slice' ? head.count : 0;
  const valueBytes = head.count * widthOf(type);
  const tail = Math.ceil((valueBytes + core.textBytes(head.data, 0, slices)) / 16) * 16;
  const bytes = tail + rows * shape.codeWidth;
  const address = home.allocate(bytes);
  memory.copy(address, head.data, valueBytes);
  core.packText(address, slices, address + valueBytes, 0);
  const { form, codeWidth, size, bounds } = shape;
  return { form, rows, address, bytes, tail, codeWidth, size, hasNulls: validity !== 0, slices, bounds };
}

function asOffsets(scope: Scope, home: Arena, values: Values, bounds?: IntegerBounds): Segment | undefined {
  if (!bounds || bounds.greatest - bounds.least > MAX_OFFSET) return undefined;
  const { type, data, validity, rows } = values;
  const size = Number(bounds.greatest - bounds.least) + 1;
  const codeWidth = codeWidthFor(size);
  const segment = allocateSegment(
    scope,
    home,
    values,
    { data, count: 0 },
    { form: 'offsets', codeWidth, size, bounds },
  );
  scope.core.packOffsets(widthOf(type), data, validity, rows, bounds.least, size, codeWidth, segment.address);
  return segment;
}

function asDictionary(scope: Scope, home: Arena, values: Values, bounds?: IntegerBounds): Segment | undefined {
  const { arena, core, memory } = scope;
  const { type, data, validity, rows } = values;
  if (widthOf(type) !== 8) return undefined;
  const limit = Math.floor(rows / ROWS_PER_ENTRY);
  const bits = 33 - Math.clz32(limit);
  const [slots, entries, codes] = [
    arena.allocateZeroed(2 << bits),
    arena.allocate(8 * limit + 8),
    arena.allocate(4 * rows),
  ];
  const isText = storageOf(type) === 'slice' ? 1 : 0;
  const size = core.numberDistinct(isText, data, validity, rows, limit, slots, bits, entries, codes);
  if (size < 0) return undefined;
  memory.fill(entries + 8 * size, 0, 8);
  const codeWidth = codeWidthFor(size);
  const head = { data: entries, count: size + 1 };
  const segment = allocateSegment(scope, home, values, head, { form: 'dictionary', codeWidth, size, bounds });
  core.packOffsets(4, codes, validity, rows, 0n, size, codeWidth, segment.address + segment.tail);
  return segment;
}

function asPlain(scope: Scope, home: Arena, values: Values, bounds?: IntegerBounds): Segment {
  const { data, validity, rows } = values;
  const codeWidth = validity ? 1 : 0;
  const segment = allocateSegment(
    scope,
    home,
    values,
    { data, count: rows },
    { form: 'plain', codeWidth, size: 0, bounds },
  );
  scope.memory.copy(segment.address + segment.tail, validity, rows * codeWidth);
  return segment;
}

function encode(parent: Scope, home: Arena, type: SqlType, { data, validity }: Vector, rows: number): Segment {
  const scope = parent.child();
  const hasNulls = validity !== 0 && scope.memory.bytes.subarray(validity, validity + rows).includes(0);
  const values = { type, rows, data, validity: hasNulls ? validity : 0 };
  const bounds = boundsOf(scope, values);
  const segment =
    asOffsets(scope, home, values, bounds) ??
    asDictionary(scope, home, values, bounds) ??
    asPlain(scope, home, values, bounds);
  scope.arena.release();
  return segment;
}

/** The segments lie in `home`. Single columns that come in batches of the same sizes are cut into the same windows. */
export function encodeChunk(
  parent: Scope,
  home: Arena,
  fields: readonly VectorType[],
  batches: Iterable<Batch>,
): Chunk {
  const scope = parent.child();
  const waiting = new RowStore(scope, fields);
  const chunk: Segment[][] = [];
  const flush = (): void => {
    chunk.push(waiting.vectors.map((vector, i) => encode(scope, home, fields[i].type, vector, waiting.rows)));
    waiting.clear();
  };
  for (const { rows, vectors } of batches) {
    if (waiting.rows + rows > WINDOW_ROWS || (fields.length > 1 && waiting.bytes > MAX_WAITING_BYTES)) flush();
    waiting.append(vectors, rows);
  }
  if (waiting.rows > 0) flush();
  scope.arena.release();
  return chunk;
}
