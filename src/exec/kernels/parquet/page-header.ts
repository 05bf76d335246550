// Reads a PageHeader in Thrift's compact protocol. Functions return where what they read ends, or 0.
import { readVarint, varintEnd } from './varint';

const TRUE: u32 = 1;
const FALSE: u32 = 2;
const BYTE: u32 = 3;
const I16: u32 = 4;
const I64: u32 = 6;
const DOUBLE: u32 = 7;
const BINARY: u32 = 8;
const LIST: u32 = 9;
const SET: u32 = 10;
const MAP: u32 = 11;
const STRUCT: u32 = 12;
const UUID: u32 = 13;

const MAX_DEPTH: u32 = 16;
/** The fields that are kept have ids below this. */
const KEPT_IDS: u32 = 9;
/** A row of 32-bit fields for the header, and then one for the struct in each of its fields. */
const FIELDS = memory.data(9 * 9 * 4, 4);

let end: usize = 0;

function skipItems(at: usize, count: u64, type: u32, otherType: u32, depth: u32): usize {
  for (let item: u64 = 0; item < count && at != 0; item++) {
    at = skipValue(at, max(item & 1 ? otherType : type, BYTE), depth + 1);
  }
  return at;
}

function skipValue(at: usize, type: u32, depth: u32): usize {
  if (at >= end || depth > MAX_DEPTH) return 0;
  if (type == STRUCT) return readStruct(at, 0, depth + 1);
  if (type == BYTE) return at + 1;
  if (type == DOUBLE || type == UUID) return at + (type == DOUBLE ? 8 : 16);
  if (type == LIST || type == SET) {
    const header: u32 = load<u8>(at++);
    if (header >> 4 < 15) return skipItems(at, header >> 4, header & 15, header & 15, depth);
    const count = readVarint(at, end);
    return skipItems(varintEnd, count, header & 15, header & 15, depth);
  }
  const size = readVarint(at, end);
  at = varintEnd;
  if (at == 0 || (type >= I16 && type <= I64)) return at;
  if (size > end - at) return 0;
  if (type == BINARY) return at + usize(size);
  if (type != MAP) return 0;
  return size == 0 ? at : skipItems(at + 1, 2 * size, load<u8>(at) >> 4, load<u8>(at) & 15, depth);
}

function readInteger(at: usize): i64 {
  const zigzag = readVarint(at, end);
  return i64(zigzag >> 1) ^ -i64(zigzag & 1);
}

/** Keeps integers and flags in `row`, unless it is 0. */
function readStruct(at: usize, row: usize, depth: u32): usize {
  for (let id: u32 = 0; at != 0 && at < end;) {
    const header: u32 = load<u8>(at++);
    const type = header & 15;
    if (type == 0) return at;
    id += header >> 4;
    if (header >> 4 == 0) {
      id = u32(readInteger(at));
      at = varintEnd;
      if (at == 0) return 0;
    }
    const isKept = row != 0 && id > 0 && id < KEPT_IDS;
    if (type == TRUE || type == FALSE) {
      if (isKept) store<i32>(row + (id << 2), i32(type == TRUE));
    } else if (isKept && type >= I16 && type <= I64) {
      const value = readInteger(at);
      if (value == i32(value)) store<i32>(row + (id << 2), i32(value));
      at = varintEnd;
    } else if (isKept && type == STRUCT && row == FIELDS) {
      at = readStruct(at, FIELDS + ((id * KEPT_IDS) << 2), depth + 1);
    } else {
      at = skipValue(at, type, depth);
    }
  }
  return 0;
}

/** Fields that the header lacks are the least 32-bit integer. */
export function readPageHeader(at: usize, inputEnd: usize): usize {
  end = inputEnd;
  for (let field: u32 = 0; field < KEPT_IDS * KEPT_IDS; field++) store<i32>(field << 2, i32.MIN_VALUE, FIELDS);
  return readStruct(at, FIELDS, 0);
}

export function pageHeaderFields(): usize {
  return FIELDS;
}
