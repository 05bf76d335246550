// Makes one block of pieces of others. ../../../shuffle/block.ts describes blocks.
// A piece is four words: a block's address, its first row, how many rows, and at most how many bytes they take.
// `widths` holds the number of columns and then the width of each, or 0 for text.
import { get32, get64, lengthOf, set32, startOf } from '../access';

const PIECE_BYTES = 16;
const SLICE_BYTES = 8;

function dataOf(block: usize, column: i32): usize {
  return block + load<i32>(block + (column << 3), 8);
}

function validityOffsetOf(block: usize, column: i32): i32 {
  return load<i32>(block + (column << 3), 12);
}

/** A block's text lies in the order of its rows, so that of a piece is one stretch. */
function textBytesOf(slices: usize, rows: i32): i32 {
  const last = get64(slices, rows - 1);
  return i32(startOf(last)) + lengthOf(last) - load<i32>(slices);
}

/** May write up to 32 bytes too many, which the slack of every allocation allows. Returns the end. */
function copyStretch(target: usize, source: usize, bytes: i32): usize {
  for (let at = 0; at < bytes; at += 32) {
    v128.store(target + at, v128.load(source + at));
    v128.store(target + at, v128.load(source + at, 16), 16);
  }
  return target + bytes;
}

function padded(end: usize): usize {
  store<i64>(end, 0);
  return (end + 7) & ~7;
}

export function notePiece(widths: usize, block: usize, first: i32, rows: i32, piece: usize): void {
  let bytes = 0;
  for (let column = 0; column < load<i32>(widths); column++) {
    const width = get32(widths, column + 1);
    bytes += rows * (1 + (width ? width : SLICE_BYTES));
    if (!width) bytes += textBytesOf(dataOf(block, column) + first * SLICE_BYTES, rows);
  }
  store<i32>(piece, block);
  store<i32>(piece, first, 4);
  store<i32>(piece, rows, 8);
  store<i32>(piece, bytes, 12);
}

/** Notes a piece and its partition for each partition that has rows between its `offsets`. Returns how many. */
export function notePartitions(
  widths: usize,
  block: usize,
  offsets: usize,
  partitions: i32,
  pieces: usize,
  owners: usize,
): i32 {
  let count = 0;
  for (let partition = 0; partition < partitions; partition++) {
    const first = get32(offsets, partition);
    const rows = get32(offsets, partition + 1) - first;
    if (rows == 0) continue;
    notePiece(widths, block, first, rows, pieces + count * PIECE_BYTES);
    set32(owners, count++, partition);
  }
  return count;
}

/** How many pieces, and at least one, stay within both limits. Leaves their bytes at `out`. */
export function fitPieces(pieces: usize, count: i32, maxRows: i32, maxBytes: i32, out: usize): i32 {
  let rows = load<i32>(pieces, 8);
  let bytes = load<i32>(pieces, 12);
  let taken = 1;
  for (let piece = pieces + PIECE_BYTES; taken < count; taken++, piece += PIECE_BYTES) {
    rows += load<i32>(piece, 8);
    if (rows > maxRows || load<i32>(piece, 12) > maxBytes - bytes) break;
    bytes += load<i32>(piece, 12);
  }
  store<i32>(out, bytes);
  return taken;
}

function joinValues(pieces: usize, end: usize, column: i32, width: i32, target: usize): usize {
  for (let piece = pieces; piece < end; piece += PIECE_BYTES) {
    const source = dataOf(load<i32>(piece), column) + load<i32>(piece, 4) * width;
    target = inline.always(copyStretch(target, source, load<i32>(piece, 8) * width));
  }
  return target;
}

/** `slices` have been joined already, and come to count from `origin`. */
function joinText(pieces: usize, end: usize, slices: usize, target: usize, origin: usize): usize {
  for (let piece = pieces; piece < end; piece += PIECE_BYTES) {
    const rows = load<i32>(piece, 8);
    const start = load<i32>(slices);
    const shift = i32(target - origin) - start;
    target = inline.always(copyStretch(target, load<i32>(piece) + start, textBytesOf(slices, rows)));
    const last = slices + (rows - 1) * SLICE_BYTES;
    const shifts = i64x2.splat(shift);
    for (; slices < last; slices += 2 * SLICE_BYTES) v128.store(slices, i64x2.add(v128.load(slices), shifts));
    if (slices == last) store<i32>(last, load<i32>(last) + shift);
    slices = last + SLICE_BYTES;
  }
  return target;
}

function joinValidity(pieces: usize, end: usize, column: i32, target: usize): usize {
  for (let piece = pieces; piece < end; piece += PIECE_BYTES) {
    const block = load<i32>(piece);
    const offset = validityOffsetOf(block, column);
    const rows = load<i32>(piece, 8);
    if (offset) copyStretch(target, block + offset + load<i32>(piece, 4), rows);
    else memory.fill(target, 1, rows);
    target += rows;
  }
  return target;
}

/** Returns the end of the new block. */
export function joinPieces(widths: usize, pieces: usize, count: i32, block: usize): usize {
  const end = pieces + count * PIECE_BYTES;
  const columns = load<i32>(widths);
  let at = block + 8 + (columns << 3);
  for (let column = 0; column < columns; column++) {
    const width = get32(widths, column + 1);
    const header = block + (column << 3);
    let hasNulls = 0;
    for (let piece = pieces; piece < end; piece += PIECE_BYTES) hasNulls |= validityOffsetOf(load<i32>(piece), column);
    store<i32>(header, hasNulls ? at - block : 0, 12);
    const data = hasNulls ? padded(joinValidity(pieces, end, column, at)) : at;
    store<i32>(header, data - block, 8);
    at = joinValues(pieces, end, column, width ? width : SLICE_BYTES, data);
    at = padded(width ? at : joinText(pieces, end, data, at, block));
  }
  let rows = 0;
  for (let piece = pieces; piece < end; piece += PIECE_BYTES) rows += load<i32>(piece, 8);
  store<i32>(block, at - block);
  store<i32>(block, rows, 4);
  return at;
}
