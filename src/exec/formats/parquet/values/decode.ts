// Undoes an encoding. Booleans come out as bytes, byte arrays as slices, and everything else as PLAIN has it.
import type { Arena } from '../../../memory/arena.js';
import { kernelsFor, type Span } from '../../binary/kernels.js';
import { ensure, notSupported } from '../../errors.js';
import { Encoding, LENGTH_BYTES, Physical } from '../format.js';
import type { FlatColumn } from '../metadata/leaf.js';
import type { Body } from '../pages/body.js';
import { FixedValues, PlainSlices, SLICE_BYTES, type StoredValues, TOO_FEW } from './stored-values.js';

const BAD_DELTAS = 'a page of deltas cannot be decoded';

export const storedWidth = ({ physical, width }: FlatColumn): number =>
  width || (physical === Physical.boolean ? 1 : SLICE_BYTES);

/** Of `count` values that start at `start` in the body. */
export function decodeValues(
  arena: Arena,
  column: FlatColumn,
  encoding: number,
  body: Body,
  start: number,
  count: number,
): StoredValues {
  const width = storedWidth(column);
  if (encoding === Encoding.plain && column.physical !== Physical.boolean) {
    ensure(count * (column.width || LENGTH_BYTES) <= body.end - start, TOO_FEW);
    if (column.physical === Physical.byteArray) return new PlainSlices(arena, body, start, count);
    return new FixedValues(start, width, body);
  }
  body.reach(body.end);
  return new FixedValues(count === 0 ? start : decodeWhole(arena, column, encoding, body, start, count), width);
}

function decodeWhole(
  arena: Arena,
  column: FlatColumn,
  encoding: number,
  body: Body,
  start: number,
  count: number,
): number {
  const { physical, width } = column;
  const values = { start, end: body.end };
  if (encoding === Encoding.plain) {
    ensure(count <= 8 * (body.end - start), TOO_FEW);
    return unpackBooleans(arena, start, count);
  }
  if (encoding === Encoding.rle && physical === Physical.boolean) {
    return unpackBooleans(arena, joinBitRuns(arena, lengthPrefixed(arena, body, start), count), count);
  }
  if (encoding === Encoding.deltaBinaryPacked && (physical === Physical.int32 || physical === Physical.int64)) {
    return decodeDeltas(arena, values, width, count).values;
  }
  if (encoding === Encoding.deltaLengthByteArray && physical === Physical.byteArray) {
    return decodeDeltaLengths(arena, values, count);
  }
  if (encoding === Encoding.deltaByteArray && physical >= Physical.byteArray) {
    return decodePrefixed(arena, values, width, count);
  }
  if (encoding === Encoding.byteStreamSplit && width > 0) {
    ensure(body.end - start === count * width, 'a page of byte streams has the wrong size');
    const out = arena.allocate(count * width);
    kernelsFor(arena.memory).joinByteStreams(start, width, count, out);
    return out;
  }
  throw notSupported(`encoding ${encoding} for this type`);
}

/** What follows the 32-bit length at `at`. */
export function lengthPrefixed({ memory }: Arena, body: Body, at: number): Span {
  const start = at + LENGTH_BYTES;
  body.reach(Math.min(start, body.end));
  const end = start + memory.bytes.readUInt32LE(at);
  ensure(end <= body.end, 'the runs of a page are longer than the page');
  body.reach(end);
  return { start, end };
}

/** Gives a bitmap. */
export function joinBitRuns(arena: Arena, { start, end }: Span, count: number): number {
  const bitmap = arena.allocate(1 + (count >> 3));
  ensure(kernelsFor(arena.memory).joinBitRuns(start, end, count, bitmap), 'the runs of a page cannot be decoded');
  return bitmap;
}

function unpackBooleans(arena: Arena, bitmap: number, count: number): number {
  const out = arena.allocate(count);
  kernelsFor(arena.memory).unpackBits(bitmap, 0, count, out);
  return out;
}

function decodeDeltas(
  arena: Arena,
  { start, end }: Span,
  width: number,
  count: number,
): { values: number; rest: Span } {
  const values = arena.allocate(count * width);
  const after = kernelsFor(arena.memory).decodeDeltas(start, end, width, count, values);
  ensure(after, BAD_DELTAS);
  return { values, rest: { start: after, end } };
}

function decodeDeltaLengths(arena: Arena, body: Span, count: number): number {
  const { values: lengths, rest } = decodeDeltas(arena, body, 4, count);
  const slices = arena.allocate(count * SLICE_BYTES);
  ensure(kernelsFor(arena.memory).sliceByLengths(rest.start, rest.end, lengths, count, slices), TOO_FEW);
  arena.free(lengths);
  return slices;
}

function decodePrefixed(arena: Arena, body: Span, width: number, count: number): number {
  const kernels = kernelsFor(arena.memory);
  const { values: prefixes, rest } = decodeDeltas(arena, body, 4, count);
  const slices = decodeDeltaLengths(arena, rest, count);
  const bytes = kernels.measurePrefixed(prefixes, slices, count, width);
  ensure(bytes >= 0, BAD_DELTAS);
  const joined = arena.allocate(bytes);
  kernels.joinPrefixes(prefixes, slices, count, joined);
  arena.free(prefixes);
  return width > 0 ? joined : slices;
}
