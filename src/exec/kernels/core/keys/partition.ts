// Spark's hash, so that a shuffle and a table that Spark bucketed agree: 32-bit Murmur3, each column seeding the next.
import {
  STORAGE_F64,
  STORAGE_I128,
  STORAGE_I32,
  STORAGE_I64,
  STORAGE_I8,
  STORAGE_INTERVAL,
  STORAGE_SLICE,
} from '../../core-layout';
import { get32, get64, intervalDays, intervalRest, lengthOf, set32, startOf } from '../access';

const bigEndian = memory.data(16);

function mix(hash: u32, block: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(block * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

function finish(hash: u32, length: i32): u32 {
  hash ^= length;
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

function hash32(seed: u32, value: i32): u32 {
  return inline.always(finish(inline.always(mix(seed, value)), 4));
}

function hash64(seed: u32, value: i64): u32 {
  return inline.always(finish(inline.always(mix(inline.always(mix(seed, u32(value))), u32(value >> 32))), 8));
}

/** Unlike standard Murmur3, Spark mixes each trailing byte as a block of its own, with its sign. */
function hashBytes(seed: u32, start: usize, length: i32): u32 {
  let at = 0;
  for (; at + 4 <= length; at += 4) seed = inline.always(mix(seed, load<u32>(start + at)));
  for (; at < length; at++) seed = inline.always(mix(seed, i32(load<i8>(start + at))));
  return finish(seed, length);
}

function hashWide(seed: u32, low: i64, high: i64): u32 {
  store<i64>(bigEndian, bswap<i64>(high));
  store<i64>(bigEndian, bswap<i64>(low), 8);
  let skip = 0;
  while (skip < 15 && load<i8>(bigEndian + skip) == load<i8>(bigEndian + skip + 1) >> 7) skip++;
  return hashBytes(seed, bigEndian + skip, 16 - skip);
}

function hashValue(storage: i32, seed: u32, data: usize, row: i32): u32 {
  if (storage == STORAGE_I64) return inline.always(hash64(seed, get64(data, row)));
  if (storage == STORAGE_I32) return inline.always(hash32(seed, get32(data, row)));
  if (storage == STORAGE_SLICE) return hashBytes(seed, startOf(get64(data, row)), lengthOf(get64(data, row)));
  if (storage == STORAGE_I8) return hash32(seed, load<u8>(data + row));
  if (storage == STORAGE_I128) return hashWide(seed, get64(data, 2 * row), get64(data, 2 * row + 1));
  if (storage == STORAGE_INTERVAL) {
    const micros = get64(data, 2 * row);
    return hash64(hash64(seed, intervalRest(micros)), intervalDays(micros, get64(data, 2 * row + 1)));
  }
  const value = load<f64>(data + (row << 3)) + 0.0;
  if (storage == STORAGE_F64) return hash64(seed, value != value ? 0x7ff8000000000000 : reinterpret<i64>(value));
  return hash32(seed, value != value ? 0x7fc00000 : reinterpret<i32>(f32(value)));
}

/** Any `storage` that is not a known code means float4. */
export function hashColumn(storage: i32, data: usize, validity: usize, rows: i32, hashes: usize): void {
  for (let row = 0; row < rows; row++) {
    if (validity && !load<u8>(validity + row)) continue;
    set32(hashes, row, inline.always(hashValue(storage, get32(hashes, row), data, row)));
  }
}

export function hashesToPartitions(hashes: usize, rows: i32, count: i32): void {
  if ((count & (count - 1)) == 0) {
    const mask = i32x4.splat(count - 1);
    for (let at = hashes; at < hashes + (rows << 2); at += 16) v128.store(at, v128.and(v128.load(at), mask));
    return;
  }
  for (let row = 0; row < rows; row++) {
    const rest = get32(hashes, row) % count;
    set32(hashes, row, rest + (count & (rest >> 31)));
  }
}

export function dealPartitions(out: usize, rows: i32, next: i32, count: i32): void {
  for (let row = 0; row < rows; row++) {
    set32(out, row, next);
    next = next + 1 == count ? 0 : next + 1;
  }
}

/** Lists the rows group by group, leaving out those of group -1. `offsets` gets `groups + 1` places in the list. */
export function groupRows(groupOfRow: usize, rows: i32, groups: i32, offsets: usize, list: usize): void {
  memory.fill(offsets, 0, (groups + 1) << 2);
  for (let row = 0; row < rows; row++) {
    const group = get32(groupOfRow, row);
    if (group >= 0) set32(offsets, group, get32(offsets, group) + 1);
  }
  for (let group = 1; group <= groups; group++)
    set32(offsets, group, get32(offsets, group) + get32(offsets, group - 1));
  for (let row = rows - 1; row >= 0; row--) {
    const group = get32(groupOfRow, row);
    if (group < 0) continue;
    const at = get32(offsets, group) - 1;
    set32(offsets, group, at);
    set32(list, at, row);
  }
}
