import { Dialect, ESCAPED, isBlank, QUOTED, sameBytes, SPACE, storeSlice } from './dialect';

const TRIM_LEADING: u32 = 1;
const TRIM_TRAILING: u32 = 2;
/** Quotes keep a text as it is. In a value of any other type they mean nothing. */
const IS_TEXT: u32 = 4;

function unescape(at: usize, end: usize, out: usize, dialect: Dialect): usize {
  for (; at < end; at++) {
    const byte: u32 = load<u8>(at);
    const next: u32 = load<u8>(at, 1);
    if ((byte == dialect.quote || byte == dialect.escape) && (next == dialect.quote || next == byte)) at++;
    store<u8>(out++, load<u8>(at));
  }
  return out;
}

/**
 * Makes plain slices and a validity of the selected fields, and returns the number of NULLs. A field with escapes is
 * written out again at `mirror` past its own place, so the input stays as it is.
 */
export function pickFields(
  fields: usize,
  selection: usize,
  count: u32,
  dialect: Dialect,
  rules: u32,
  mirror: usize,
  out: usize,
  validity: usize,
): u32 {
  const nullLength = dialect.nullLength;
  const isText = (rules & IS_TEXT) != 0;
  let nulls: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const field = fields + (load<usize>(selection + (i << 2)) << 3);
    let at = load<usize>(field);
    const flagged = load<u32>(field, 4);
    let end = at + (flagged & ~(QUOTED | ESCAPED));
    if (flagged & ESCAPED) {
      end = unescape(at, end, at + mirror, dialect);
      at += mirror;
    }
    let isNull = false;
    if (!isText || !(flagged & QUOTED)) {
      if (rules & TRIM_LEADING) while (isBlank(load<u8>(at)) && at < end) at++;
      if (rules & TRIM_TRAILING) while (isBlank(load<u8>(end - 1)) && at < end) end--;
      isNull = (u32(end - at) == nullLength && sameBytes(at, dialect.nullText, nullLength)) || (!isText && at == end);
    }
    storeSlice(out + (i << 3), at, isNull ? 0 : u32(end - at));
    store<u8>(validity + i, u8(!isNull));
    nulls += u32(isNull);
  }
  return nulls;
}

/** Lists the texts that may be too long for `maxLength` characters, or that end in a space which must go. */
export function listUnfitText(slices: usize, count: u32, maxLength: u32, dropsSpaces: bool, unread: usize): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const length = load<u32>(slices + (i << 3), 4);
    const isPadded = dropsSpaces && length > 0 && load<u8>(load<usize>(slices + (i << 3)) + length - 1) == SPACE;
    if (length > maxLength || isPadded) store<u32>(unread + (listed++ << 2), i);
  }
  return listed;
}

export function parseBooleans(slices: usize, count: u32, takesLetters: bool, out: usize, unread: usize): u32 {
  let listed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const at = load<usize>(slices + (i << 3));
    const length = load<u32>(slices + (i << 3), 4);
    const word = load<u32>(at) | 0x20202020;
    const letter: u32 = takesLetters && length == 1 ? load<u8>(at) : 0;
    const isTrue = (length == 4 && word == 0x65757274) || letter == 0x74 || letter == 0x31;
    const isFalse =
      (length == 5 && word == 0x736c6166 && (load<u8>(at, 4) | 0x20) == 0x65) || letter == 0x66 || letter == 0x30;
    store<u8>(out + i, u8(isTrue));
    if (!isTrue && !isFalse && length) store<u32>(unread + (listed++ << 2), i);
  }
  return listed;
}
