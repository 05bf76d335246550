import { findSlot } from './keys';
import {
  beginScan,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  fail,
  Fault,
  isLineBreak,
  LETTER_N,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  Scan,
  skipColon,
  skipSpace,
  skipString,
  skipValue,
} from './syntax';

/** As formats/json/scanner.ts has them. */
const UNKNOWN_KEY = -2;
const INEXACT = 1 << 30;

/** A fault this near the end may only be a word that is cut off. */
const LONGEST_WORD: usize = 9;
const BYTE_ORDER_MARK: u32 = 0xbfbbef;

const enum Phase {
  outsideArray,
  afterBracket,
  afterRow,
  afterComma,
}

/** A start and an end follow it for each slot, both 0 if the row lacks the key. */
@unmanaged
class Row {
  start: usize;
  end: usize;
  fault: u32;
  faultAt: usize;
}

function splitMembers(at: usize, row: Row, keyCache: usize): usize {
  at = skipSpace(at + 1);
  if (load<u8>(at) == CLOSE_OBJECT) return at + 1;
  for (; ; at = inline.always(skipSpace(at + 1))) {
    const key = at;
    if (load<u8>(at) != QUOTE) return fail(Fault.key, at);
    if (!(at = inline.always(skipString(at)))) return 0;
    const slot = inline.always(findSlot(keyCache, key, at));
    const value = inline.always(skipColon(at));
    if (!value || !(at = inline.always(skipValue(value, 1)))) return 0;
    if (slot >= 0) {
      const field = changetype<usize>(row) + offsetof<Row>() + ((slot & ~INEXACT) << 3);
      if (!(slot & INEXACT) || !load<usize>(field)) store<u64>(field, u64(value) | (u64(at) << 32));
    } else if (slot == UNKNOWN_KEY && load<u8>(value) != LETTER_N && !row.fault) {
      row.fault = Fault.unknownKey;
      row.faultAt = key;
    }
    at = inline.always(skipSpace(at));
    if (load<u8>(at) != COMMA) break;
  }
  return load<u8>(at) == CLOSE_OBJECT ? at + 1 : fail(Fault.afterMember, at);
}

/** Joined files leave byte-order marks, RFC 7464 record separators, and DOS a last Ctrl-Z. */
function skipBetweenDocuments(at: usize): usize {
  for (; ; at++) {
    const byte: u32 = load<u8>(at);
    if (byte == 0xef && (load<u32>(at) & 0xffffff) == BYTE_ORDER_MARK) at += 2;
    else if (byte != 0x20 && byte != 0x09 && !isLineBreak(byte) && byte != 0x1e && byte != 0x1a) break;
  }
  return at;
}

/** Passes the brackets and commas of arrays of rows. */
function skipToRow(at: usize, scan: Scan): usize {
  for (; ; at++) {
    const phase = scan.phase;
    at = phase == Phase.outsideArray ? skipBetweenDocuments(at) : skipSpace(at);
    const byte: u32 = load<u8>(at);
    if (phase == Phase.outsideArray && byte == OPEN_ARRAY) scan.phase = Phase.afterBracket;
    else if (phase == Phase.afterRow && byte == COMMA) scan.phase = Phase.afterComma;
    else if ((phase == Phase.afterBracket || phase == Phase.afterRow) && byte == CLOSE_ARRAY) {
      scan.phase = Phase.outsideArray;
    } else break;
  }
  return at;
}

function splitRow(at: usize, row: Row, scan: Scan): usize {
  if (scan.phase == Phase.afterRow) return fail(Fault.afterItem, at);
  if (load<u8>(at) == OPEN_OBJECT) return splitMembers(at, row, scan.keyCache);
  row.fault = Fault.notObject;
  row.faultAt = at;
  return skipValue(at, 0);
}

/**
 * Checks whole rows and notes where their wanted values lie, up to `scan.next`. After bad syntax it goes on at the next
 * line if it may, and else stops with that row as its last.
 */
export function splitRows(at: usize, end: usize, isFinal: bool, scan: Scan, out: usize, stride: u32, most: u32): u32 {
  beginScan(scan);
  const sure = isFinal ? end + 1 : end - LONGEST_WORD;
  let rows: u32 = 0;
  while (rows < most) {
    at = skipToRow(at, scan);
    if (at == end && (!isFinal || scan.phase == Phase.outsideArray)) break;
    const row = changetype<Row>(out + rows * stride);
    for (let i: u32 = 0; i < stride; i += 8) store<u64>(changetype<usize>(row) + i, 0);
    row.start = at;
    let next = splitRow(at, row, scan);
    if (next) {
      if (next >= sure) break;
      if (scan.phase != Phase.outsideArray) scan.phase = Phase.afterRow;
    } else {
      next = scan.faultAt;
      if (scan.resumesAfterFault) while (next < end && !isLineBreak(load<u8>(next))) next++;
      else most = 0;
      if (next >= sure) break;
      memory.fill(changetype<usize>(row) + offsetof<Row>(), 0, stride - offsetof<Row>());
      row.fault = scan.fault;
      row.faultAt = scan.faultAt;
      scan.phase = Phase.outsideArray;
    }
    row.end = at = next;
    rows++;
  }
  scan.next = at;
  return rows;
}
