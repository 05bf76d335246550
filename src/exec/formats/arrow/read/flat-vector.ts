// A whole array that is not nested, as a vector.
import { fitText } from '../../../../catalog/types/characters.js';
import { checkJson, toJsonb } from '../../../../catalog/types/json/json.js';
import { widthOf } from '../../../../catalog/types/storage.js';
import { dateToTimestamp } from '../../../../catalog/types/time/calendar.js';
import { scaleOf, type SqlType } from '../../../../catalog/types/type.js';
import type { Present } from '../../../../catalog/types/value.js';
import type { Vector } from '../../../memory/batch.js';
import { bumpAllocator } from '../../../memory/bump-allocator.js';
import { BATCH_ROWS } from '../../../memory/layout.js';
import { valueReader, valueWriter } from '../../../memory/values.js';
import { kernelsFor } from '../../binary/kernels.js';
import { allUtf8 } from '../../binary/utf8.js';
import { changesKind } from '../../columns/matching.js';
import { ensure, FileFault } from '../../errors.js';
import { loadBits, loadBuffer, type Loading, loadOffsets, loadValidity } from './buffers.js';
import { fixedValues } from './fixed-values.js';
import type { StoredArray } from './record-batch.js';

const VIEW_BYTES = 16;
/** A view holds a value of up to this length itself. */
const INLINE_BYTES = 12;
const LONG_VALUE_BYTES = 4096;

function checkUtf8({ arena }: Loading, { field }: StoredArray, slices: number, count: number): void {
  if (field.type.kind === 'bytea' || allUtf8(arena.memory, slices, count)) return;
  throw new FileFault('invalid byte sequence for encoding "UTF8"', '22021');
}

function slicesOfOffsets(loading: Loading, array: StoredArray, validity: number): number {
  const { rows } = array;
  const { i32, bytes } = loading.arena.memory;
  const { start, end } = loadBuffer(loading, array.buffers[2]);
  const offsets = loadOffsets(loading, array, end - start);
  const out = loading.arena.allocate(8 * rows);
  for (let row = 0, at = out >> 2; row < rows; row++, at += 2) {
    i32[at] = start + offsets[row];
    i32[at + 1] = validity && !bytes[validity + row] ? 0 : offsets[row + 1] - offsets[row];
  }
  checkUtf8(loading, array, out, rows);
  return out;
}

function slicesOfViews(loading: Loading, array: StoredArray, validity: number): number {
  const { rows, buffers } = array;
  const { i32, bytes } = loading.arena.memory;
  const views = loadBuffer(loading, buffers[1], VIEW_BYTES * rows).start;
  const texts = buffers.slice(2).map((buffer) => loadBuffer(loading, buffer));
  const out = loading.arena.allocate(8 * rows);
  for (let row = 0; row < rows; row++) {
    const view = (views + VIEW_BYTES * row) >> 2;
    const length = validity && !bytes[validity + row] ? 0 : i32[view];
    let address = 4 * (view + 1);
    if (length < 0 || length > INLINE_BYTES) {
      const [text, offset] = [texts[i32[view + 2]], i32[view + 3]];
      ensure(text && length > 0 && offset >= 0 && text.start + offset + length <= text.end, 'a view is out of range');
      address = text.start + offset;
    }
    i32[(out >> 2) + 2 * row] = address;
    i32[(out >> 2) + 2 * row + 1] = length;
    // Views may overlap, so the file's size does not bound this work.
    if (length > LONG_VALUE_BYTES) loading.checkCancelled();
    checkUtf8(loading, array, out + 8 * row, 1);
  }
  return out;
}

function storedValues(loading: Loading, array: StoredArray, validity: number): number {
  const { field, rows, buffers } = array;
  if (field.layout === 'offsets') return slicesOfOffsets(loading, array, validity);
  if (field.layout === 'views') return slicesOfViews(loading, array, validity);
  if (field.layout === 'bits') return loadBits(loading, buffers[1], rows);
  const { width } = field;
  const { bytes } = loading.arena.memory;
  const { start } = loadBuffer(loading, buffers[1], rows * width);
  for (let row = 0; validity && row < rows; row++) {
    if (!bytes[validity + row]) for (let i = 0; i < width; i++) bytes[start + row * width + i] = 0;
  }
  return fixedValues(loading.arena, field, start, rows);
}

/** Undefined where the bytes serve as they are. */
function conversion(stored: SqlType, wanted: SqlType): ((value: Present) => Present) | undefined {
  switch (wanted.kind) {
    case 'json':
      return (value) => checkJson(value as string);
    case 'jsonb':
      return (value) => toJsonb(value as string);
    case 'varchar':
    case 'bpchar':
      return (value) => fitText(value as string, wanted, false);
    case 'float8':
      return changesKind(stored, wanted) ? (value) => value : undefined;
    case 'timestamp':
      return changesKind(stored, wanted) ? (value) => dateToTimestamp(value as number) : undefined;
    default: {
      const factor = 10n ** BigInt(scaleOf(wanted) - scaleOf(stored));
      if (factor === 1n && widthOf(stored) === widthOf(wanted)) return undefined;
      return (value) => BigInt(value as number | bigint) * factor;
    }
  }
}

/** `wanted` must be a type that the field's widens to. */
export function flatVector(loading: Loading, array: StoredArray, wanted: SqlType): Vector {
  const { arena } = loading;
  const { memory } = arena;
  const { field, rows } = array;
  const [storedWidth, width] = [widthOf(field.type), widthOf(wanted)];
  if (field.layout === 'none') {
    const zeros = arena.allocateZeroed(rows * width);
    return { data: zeros, validity: zeros };
  }
  const validity = loadValidity(loading, array);
  const stored = storedValues(loading, array, validity);
  if (field.isPadded) kernelsFor(memory).trimTrailingSpaces(stored, rows);
  const convert = conversion(field.type, wanted);
  if (!convert) return { data: stored, validity };

  const data = arena.allocateZeroed(rows * width);
  const [read, write] = [valueReader(memory, field.type), valueWriter(memory, wanted, bumpAllocator(arena))];
  for (let row = 0; row < rows; row++) {
    if (row % BATCH_ROWS === 0) loading.checkCancelled();
    if (validity && !memory.bytes[validity + row]) continue;
    write(data + row * width, convert(read(stored + row * storedWidth)));
  }
  return { data, validity };
}
