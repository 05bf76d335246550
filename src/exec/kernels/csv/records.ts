import {
  afterLineBreak,
  CR,
  Dialect,
  ESCAPED,
  findEither,
  isBlank,
  isLineBreak,
  LF,
  QUOTED,
  sameBytes,
  SPACE,
  storeSlice,
} from './dialect';

// The faults of a record. The number of the field lies above them, from bit 8.
const TOO_FEW: u32 = 1;
const TOO_MANY: u32 = 2;
const TEXT_AFTER_QUOTE: u32 = 3;
const UNCLOSED_QUOTE: u32 = 4;

/** What DOS put at the end of a file. */
const END_OF_FILE_MARK: u32 = 0x1a;

function marksIn(at: usize, delimiters: v128, quotes: v128): u64 {
  const bytes = v128.load(at);
  const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(i8(LF))), i8x16.eq(bytes, i8x16.splat(i8(CR))));
  return u64(i8x16.bitmask(v128.or(breaks, v128.or(i8x16.eq(bytes, delimiters), i8x16.eq(bytes, quotes)))));
}

/** A bit for each of 64 bytes that may end a field or open a quote. */
function marksOfBlock(at: usize, delimiters: v128, quotes: v128): u64 {
  return (
    inline.always(marksIn(at, delimiters, quotes)) |
    (inline.always(marksIn(at + 16, delimiters, quotes)) << 16) |
    (inline.always(marksIn(at + 32, delimiters, quotes)) << 32) |
    (inline.always(marksIn(at + 48, delimiters, quotes)) << 48)
  );
}

function isDelimiter(at: usize, dialect: Dialect): bool {
  return sameBytes(at, dialect.delimiter, dialect.delimiterLength);
}

/** Where the line ends if it holds no row, or else 0. */
function endOfSkippedLine(at: usize, end: usize, width: u32, dialect: Dialect): usize {
  if (load<u8>(at) == dialect.comment) return findEither(at, end, LF, CR);
  if (!dialect.skipsBlankRows) return width != 1 && isLineBreak(load<u8>(at)) ? at : 0;
  while (!isLineBreak(load<u8>(at))) {
    if (isDelimiter(at, dialect)) at += dialect.delimiterLength;
    else if (isBlank(load<u8>(at)) || load<u8>(at) == END_OF_FILE_MARK) at++;
    else return 0;
  }
  return at;
}

function skipSpaces(at: usize): usize {
  while (load<u8>(at) == SPACE) at++;
  return at;
}

let quotedFlags: u32 = 0;

/** At or past `end` if there is none. Sets `quotedFlags`. */
function closingQuote(at: usize, end: usize, quote: u32, escape: u32): usize {
  quotedFlags = QUOTED;
  while (true) {
    at = inline.always(findEither(at, end, quote, escape));
    if (at >= end) return at;
    const byte: u32 = load<u8>(at);
    const next: u32 = load<u8>(at, 1);
    if (next == quote || next == byte) {
      quotedFlags = QUOTED | ESCAPED;
      at += 2;
    } else if (byte == quote) return at;
    else at++;
  }
}

/**
 * Cuts up the records that start before `limit`. Field `i` of each goes, as a slice with flags, to the vector at
 * `targets[i]`; `targets[width]` takes whatever lies beyond. A record is four numbers: start, end, fields and fault.
 * `totals` gets the place to go on from, and the counts of faulty records, blank rows and fields with escapes.
 *
 * A quote that is not closed as it should be counts as plain text, so that it spoils its own line and no other.
 */
export function splitRecords(
  at: usize,
  end: usize,
  limit: usize,
  isFinal: bool,
  dialect: Dialect,
  targets: usize,
  width: u32,
  maxRows: u32,
  records: usize,
  totals: usize,
): u32 {
  const quote = dialect.quote;
  const delimiter: u32 = load<u8>(dialect.delimiter);
  const delimiterLength = dialect.delimiterLength;
  const simpleDelimiter = delimiterLength == 1 ? delimiter : 0x100;
  const delimiters = i8x16.splat(i8(delimiter));
  const quotes = i8x16.splat(i8(quote));
  let rows: u32 = 0;
  store<u32>(totals, 0, 4);
  store<u64>(totals, 0, 8);

  while (rows < maxRows && at < limit) {
    const first: u32 = load<u8>(at);
    if (first <= SPACE || first == delimiter || first == dialect.comment) {
      const lineEnd = endOfSkippedLine(at, end, width, dialect);
      if (lineEnd) {
        if (first != dialect.comment && (width == 1 || first == delimiter))
          store<u32>(totals, load<u32>(totals, 8) + 1, 8);
        at = afterLineBreak(lineEnd, end);
        continue;
      }
    }
    const slot = usize(rows) << 3;
    let block = at;
    let marks = inline.always(marksOfBlock(block, delimiters, quotes));
    let fieldStart = at;
    let field: u32 = 0;
    let fault: u32 = 0;
    let mark: usize;

    while (true) {
      while (!marks) {
        block += 64;
        marks = inline.always(marksOfBlock(block, delimiters, quotes));
      }
      mark = block + usize(ctz(marks));
      marks &= marks - 1;
      let byte: u32 = load<u8>(mark);
      if (byte == simpleDelimiter && field < width) {
        storeSlice(load<usize>(targets + (field << 2)) + slot, fieldStart, u32(mark - fieldStart));
        fieldStart = mark + 1;
        field++;
        continue;
      }
      if (mark < fieldStart) continue;
      let length = u32(mark - fieldStart);
      if (byte == quote) {
        if (!opensField(fieldStart, mark)) continue;
        const closing = closingQuote(mark + 1, end, quote, dialect.escape);
        if (closing >= end) {
          if (!isFinal) {
            store<usize>(totals, at);
            return rows;
          }
          if (u8(fault) < TEXT_AFTER_QUOTE) fault = UNCLOSED_QUOTE | (field << 8);
          continue;
        }
        const after = delimiter == SPACE ? closing + 1 : skipSpaces(closing + 1);
        byte = load<u8>(after);
        if (byte != simpleDelimiter && !isLineBreak(byte) && !isDelimiter(after, dialect)) {
          if (u8(fault) < TEXT_AFTER_QUOTE) fault = TEXT_AFTER_QUOTE | (field << 8);
          continue;
        }
        fieldStart = mark + 1;
        length = u32(closing - fieldStart) | quotedFlags;
        if (quotedFlags & ESCAPED) store<u32>(totals, load<u32>(totals, 12) + 1, 12);
        mark = after;
        if (after - block < 63) marks &= u64(-2) << u64(after - block);
        else {
          block = after - 63;
          marks = 0;
        }
      } else if (!isLineBreak(byte) && !isDelimiter(mark, dialect)) continue;

      storeSlice(load<usize>(targets + (min(field, width) << 2)) + slot, fieldStart, length);
      if (field >= width && !fault && skipSpaces(fieldStart) < fieldStart + (length & ~(QUOTED | ESCAPED))) {
        fault = TOO_MANY | (width << 8);
      }
      field++;
      if (isLineBreak(byte)) break;
      fieldStart = mark + delimiterLength;
    }

    if (field < width && !fault) fault = TOO_FEW | (field << 8);
    for (let absent = field; absent < width; absent++) storeSlice(load<usize>(targets + (absent << 2)) + slot, mark, 0);
    const record = records + (slot << 1);
    store<usize>(record, at);
    store<usize>(record, mark, 4);
    store<u32>(record, field, 8);
    store<u32>(record, fault, 12);
    if (fault) store<u32>(totals, load<u32>(totals, 4) + 1, 4);
    rows++;
    at = afterLineBreak(mark, end);
  }
  store<usize>(totals, at);
  return rows;
}

/** Only spaces may stand before an opening quote. Looking backwards keeps a field of many quotes linear. */
function opensField(fieldStart: usize, quote: usize): bool {
  while (quote > fieldStart && load<u8>(quote - 1) == SPACE) quote--;
  return quote == fieldStart;
}
