import type { Arena } from '../../../memory/arena.js';
import { kernelsFor } from '../../binary/kernels.js';
import { Physical, Statistic } from '../format.js';
import type { ColumnBuffer } from './column-buffer.js';
import { withKeys, type Dictionary, type Keys } from './dictionary.js';
import { binary, i64, struct, type Encoded, type Fields } from './thrift.js';

/** Longer bounds would bloat the footer. */
const MAX_BOUND_BYTES = 256;

const boundFields = (min: Uint8Array, max: Uint8Array): Fields => ({
  [Statistic.max]: binary(max),
  [Statistic.min]: binary(min),
});

export function chunkStatistics(
  arena: Arena,
  buffer: ColumnBuffer,
  nulls: number,
  dictionary: Dictionary | undefined,
): Encoded {
  const hasBounds = !buffer.stored.unordered && buffer.pages.some((page) => page.count > 0);
  return struct({
    [Statistic.nulls]: i64(nulls),
    [Statistic.distinct]: dictionary && i64(dictionary.entries.count),
    ...(hasBounds && bounds(arena, buffer, dictionary)),
  });
}

function bounds(arena: Arena, buffer: ColumnBuffer, dictionary: Dictionary | undefined): Fields {
  const { stored, pages } = buffer;
  const keys = (visit: (keys: Keys) => void) => {
    if (dictionary) visit(dictionary.entries);
    else for (const page of pages) withKeys(arena, stored, page, visit);
  };
  switch (stored.physical) {
    case Physical.boolean:
      return booleanBounds(arena, buffer);
    case Physical.float:
    case Physical.double:
      return floatBounds(arena, buffer);
    case Physical.int32:
    case Physical.int64:
      return integerBounds(arena, stored.width, keys);
    default:
      return byteBounds(arena, stored.signed ?? false, keys);
  }
}

type EachKeys = (visit: (keys: Keys) => void) => void;

function booleanBounds({ memory }: Arena, { pages }: ColumnBuffer): Fields {
  const trues = pages.map((page) => kernelsFor(memory).countOnes(page.values, page.count));
  const allTrue = pages.every((page, index) => trues[index] === page.count);
  return boundFields(Uint8Array.of(Number(allTrue)), Uint8Array.of(Number(trues.some(Boolean))));
}

function integerBounds(arena: Arena, width: number, eachKeys: EachKeys): Fields {
  const { memory } = arena;
  const at = arena.allocate(16);
  memory.i64.set([2n ** 63n - 1n, -(2n ** 63n)], at >> 3);
  eachKeys((keys) => kernelsFor(memory).boundIntegers(keys.at, width, keys.count, at));
  return boundFields(memory.bytes.subarray(at, at + width), memory.bytes.subarray(at + 8, at + 8 + width));
}

function floatBounds(arena: Arena, { pages, stored }: ColumnBuffer): Fields {
  const { memory } = arena;
  const at = arena.allocate(16);
  memory.f64.set([Infinity, -Infinity], at >> 3);
  let nans = 0;
  for (const page of pages) nans += kernelsFor(memory).boundFloats(page.values, stored.width, page.count, at);
  // Readers that do not know the count of NaNs would prune them away by the bounds.
  if (nans > 0) return { [Statistic.nans]: i64(nans) };
  const plain = (value: number) => new Uint8Array((stored.width === 4 ? Float32Array : Float64Array).of(value).buffer);
  // The format asks that bounds of zero take in both its signs.
  return {
    ...boundFields(plain(memory.f64[at >> 3] || -0), plain(memory.f64[(at >> 3) + 1] || 0)),
    [Statistic.nans]: i64(0),
  };
}

function byteBounds(arena: Arena, signed: boolean, eachKeys: EachKeys): Fields {
  const { memory } = arena;
  const at = arena.allocateZeroed(16);
  eachKeys((keys) => kernelsFor(memory).boundSlices(keys.at, keys.count, signed, at));
  const [min, minLength, max, maxLength] = memory.i32.subarray(at >> 2, (at >> 2) + 4);
  if (Math.max(minLength, maxLength) > MAX_BOUND_BYTES) return {};
  return boundFields(memory.bytes.subarray(min, min + minLength), memory.bytes.subarray(max, max + maxLength));
}
