// Each `skip` checks one part of JSON and returns where it ends, or 0 with the fault left in `syntax`.
export const QUOTE: u32 = 0x22;
export const COMMA: u32 = 0x2c;
export const OPEN_ARRAY: u32 = 0x5b;
export const CLOSE_ARRAY: u32 = 0x5d;
export const OPEN_OBJECT: u32 = 0x7b;
export const CLOSE_OBJECT: u32 = 0x7d;
export const LETTER_N: u32 = 0x6e;
const BACKSLASH: u32 = 0x5c;
const MINUS: u32 = 0x2d;

/** As catalog/types/json/parser.ts has it. */
const MAX_DEPTH = 1000;

/** As formats/json/faults.ts lists them. */
export const enum Fault {
  none,
  value,
  key,
  colon,
  afterMember,
  afterItem,
  digit,
  escape,
  unclosedString,
  tooDeep,
  notObject,
  unknownKey,
}

/** Shared with formats/json/scanner.ts. */
@unmanaged
export class Scan {
  isLines: u32;
  resumesAfterFault: u32;
  takesNonFinite: u32;
  keyCache: usize;
  /** Where the scan stands in an array of rows. */
  phase: u32;
  next: usize;
  fault: u32;
  faultAt: usize;
}

let syntax = changetype<Scan>(0);

export function beginScan(scan: Scan): void {
  syntax = scan;
}

export function fail(fault: Fault, at: usize): usize {
  syntax.fault = fault;
  syntax.faultAt = at;
  return 0;
}

export function isLineBreak(byte: u32): bool {
  return byte == 0x0a || byte == 0x0d;
}

export function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}

export function skipSpace(at: usize): usize {
  for (let byte: u32 = load<u8>(at); byte <= 0x20; byte = load<u8>(++at)) {
    if (byte != 0x20 && byte != 0x09 && (syntax.isLines || !isLineBreak(byte))) break;
  }
  return at;
}

/** The first quote, backslash or control character. */
export function endOfPlainText(at: usize): usize {
  let found = 0;
  for (; !found; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(0x22)), i8x16.eq(bytes, i8x16.splat(0x5c)));
    found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
  }
  return at - 16 + ctz(found);
}

/** From behind the backslash. */
function skipEscape(at: usize): usize {
  const letter: u32 = load<u8>(at);
  if (letter == 0x75) {
    for (let i: usize = 1; i <= 4; i++) {
      const byte: u32 = load<u8>(at + i);
      if (!isDigit(byte) && (byte | 0x20) - 0x61 >= 6) return fail(Fault.escape, at + i);
    }
    return at + 5;
  }
  const isControl = letter == 0x62 || letter == 0x66 || letter == LETTER_N || letter == 0x72 || letter == 0x74;
  return isControl || letter == QUOTE || letter == BACKSLASH || letter == 0x2f ? at + 1 : fail(Fault.escape, at);
}

export function skipString(at: usize): usize {
  for (at = inline.always(endOfPlainText(at + 1)); load<u8>(at) != QUOTE; at = endOfPlainText(at)) {
    if (load<u8>(at) != BACKSLASH) return fail(Fault.unclosedString, at);
    if (!(at = skipEscape(at + 1))) return 0;
  }
  return at + 1;
}

function skipDigits(at: usize): usize {
  if (!isDigit(load<u8>(at))) return fail(Fault.digit, at);
  do at++;
  while (isDigit(load<u8>(at)));
  return at;
}

function skipNumber(at: usize): usize {
  if (!(at = load<u8>(at) == 0x30 ? at + 1 : inline.always(skipDigits(at)))) return 0;
  if (load<u8>(at) == 0x2e && !(at = skipDigits(at + 1))) return 0;
  if ((load<u8>(at) | 0x20) != 0x65) return at;
  const sign: u32 = load<u8>(++at);
  return skipDigits(at + usize(sign == MINUS || sign == 0x2b));
}

/** The words, as little-endian numbers: null, true, false, NaN, Infinity. */
function skipWord(at: usize, isSigned: bool): usize {
  const word = load<u64>(at);
  if (!isSigned) {
    if (u32(word) == 0x6c6c756e || u32(word) == 0x65757274) return at + 4;
    if ((word & 0xffffffffff) == 0x65736c6166) return at + 5;
    if (syntax.takesNonFinite && (word & 0xffffff) == 0x4e614e) return at + 3;
  }
  if (syntax.takesNonFinite && word == 0x7974696e69666e49) return at + 8;
  return fail(isSigned ? Fault.digit : Fault.value, at);
}

/** From behind a key to its value. */
export function skipColon(at: usize): usize {
  at = inline.always(skipSpace(at));
  return load<u8>(at) == 0x3a ? inline.always(skipSpace(at + 1)) : fail(Fault.colon, at);
}

function skipContainer(at: usize, depth: i32): usize {
  if (depth == MAX_DEPTH) return fail(Fault.tooDeep, at);
  const isObject = load<u8>(at) == OPEN_OBJECT;
  const closer = isObject ? CLOSE_OBJECT : CLOSE_ARRAY;
  at = skipSpace(at + 1);
  if (load<u8>(at) == closer) return at + 1;
  for (; ; at = skipSpace(at + 1)) {
    if (isObject) {
      if (load<u8>(at) != QUOTE) return fail(Fault.key, at);
      if (!(at = skipString(at)) || !(at = skipColon(at))) return 0;
    }
    if (!(at = skipValue(at, depth + 1))) return 0;
    at = skipSpace(at);
    if (load<u8>(at) != COMMA) break;
  }
  return load<u8>(at) == closer ? at + 1 : fail(isObject ? Fault.afterMember : Fault.afterItem, at);
}

export function skipValue(at: usize, depth: i32): usize {
  const first: u32 = load<u8>(at);
  if (first == QUOTE) return inline.always(skipString(at));
  if (first == OPEN_OBJECT || first == OPEN_ARRAY) return skipContainer(at, depth);
  const isSigned = first == MINUS;
  at += usize(isSigned);
  return isDigit(load<u8>(at)) ? inline.always(skipNumber(at)) : skipWord(at, isSigned);
}
