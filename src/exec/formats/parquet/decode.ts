// Undoes an encoding. Booleans come out as bytes, byte arrays as slices, and everything else as PLAIN has it.
import type { Arena } from '../../memory/arena.js';
import { ensure, notSupported } from './errors.js';
import { Encoding, LENGTH_BYTES, Physical } from './format.js';
import { kernelsFor, type Span } from './kernels.js';
import type { FlatColumn } from './leaf.js';

const TOO_FEW = 'a page has fewer values than its header says';
const BAD_DELTAS = 'a page of deltas cannot be decoded';
const SLICE_BYTES = 8;

/** The address of `count` values, which may lie in `body` and need not be aligned. */
export function decodeValues(arena: Arena, column: FlatColumn, encoding: number, body: Span, count: number): number {
  const { physical, width } = column;
  if (count === 0) return body.start;
  if (encoding === Encoding.plain) return decodePlain(arena, column, body, count);
  if (encoding === Encoding.rle && physical === Physical.boolean) {
    return decodeBitRuns(arena, lengthPrefixed(arena, body), count);
  }
  if (encoding === Encoding.deltaBinaryPacked && (physical === Physical.int32 || physical === Physical.int64)) {
    return decodeDeltas(arena, body, width, count).values;
  }
  if (encoding === Encoding.deltaLengthByteArray && physical === Physical.byteArray) {
    return decodeDeltaLengths(arena, body, count);
  }
  if (encoding === Encoding.deltaByteArray && physical >= Physical.byteArray) {
    return decodePrefixed(arena, body, width, count);
  }
  if (encoding === Encoding.byteStreamSplit && width > 0) {
    ensure(body.end - body.start === count * width, 'a page of byte streams has the wrong size');
    const out = arena.allocate(count * width);
    kernelsFor(arena.memory).joinByteStreams(body.start, width, count, out);
    return out;
  }
  throw notSupported(`encoding ${encoding} for this type`);
}

/** What follows a 32-bit length at the start of `body`. */
export function lengthPrefixed({ memory }: Arena, body: Span): Span {
  const start = body.start + LENGTH_BYTES;
  const end = start + memory.bytes.readUInt32LE(body.start);
  ensure(end <= body.end, 'the runs of a page are longer than the page');
  return { start, end };
}

export function decodeBitRuns(arena: Arena, { start, end }: Span, count: number): number {
  const out = arena.allocate(count);
  ensure(kernelsFor(arena.memory).unpackBitRuns(start, end, count, out), 'the runs of a page cannot be decoded');
  return out;
}

function decodePlain(arena: Arena, { physical, width }: FlatColumn, { start, end }: Span, count: number): number {
  const kernels = kernelsFor(arena.memory);
  const leastBytes = width || (physical === Physical.boolean ? 1 / 8 : LENGTH_BYTES);
  ensure(count * leastBytes <= end - start, TOO_FEW);
  if (width > 0) return start;
  const out = arena.allocate(physical === Physical.boolean ? count : count * SLICE_BYTES);
  if (physical === Physical.boolean) kernels.unpackBits(start, count, out);
  else ensure(kernels.slicePlain(start, end, count, out), TOO_FEW);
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
