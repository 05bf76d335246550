// Runs the automata that ../../../codegen/regex/ builds.
import {
  BLOCK_SYMBOLS,
  ENTERS_LOOP,
  FIRST_ROW,
  FLAGS,
  IS_TRACED,
  LATER_OPENINGS,
  MATCHES,
  ORIGINS_DISTANCE,
  ROW_ENDS_AT_WIDE,
  ROW_IS_IDLE,
  ROW_MOVES,
  STOPS,
  TRAIL,
  TRAIL_LENGTH,
  WIDE_RUN_COUNT,
  WIDE_RUNS,
} from '../../regex-layout';
import { between, endOf, startOf } from '../access';
import { codePointAt, widthOfCharacter } from './characters';

function wideSymbol(table: usize, codePoint: u32): u32 {
  if (codePoint < u32(BLOCK_SYMBOLS)) return load<u8>(table + codePoint);
  const ofBlock: u32 = codePoint >> 16 ? 0 : load<u8>(table + (codePoint >> 6), BLOCK_SYMBOLS);
  if (ofBlock) return ofBlock;
  const sought = (codePoint << 8) | 0xff;
  let run = table + load<u32>(table, WIDE_RUNS);
  for (let count = load<u32>(table, WIDE_RUN_COUNT); count > 1; count -= count >> 1) {
    const middle = run + ((count >> 1) << 2);
    run = select<usize>(middle, run, load<u32>(middle) <= sought);
  }
  return load<u8>(run);
}

/** A bit for each of the bytes that is in the set. */
function membersAmong(bytes: v128, set: usize): i32 {
  const highHalves = v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(15));
  const bit = i8x16.swizzle(i64x2.splat(0x8040201008040201), highHalves);
  // A byte above 127 keeps its top bit, so it picks nothing from the set.
  const listed = i8x16.swizzle(v128.load(set), v128.and(bytes, i8x16.splat(-113)));
  return i8x16.bitmask(i8x16.eq(v128.and(listed, bit), bit));
}

function skipLoop(row: usize, start: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = inline.always(membersAmong(bytes, row)) | (i8x16.bitmask(bytes) & load<i8>(row, ROW_ENDS_AT_WIDE));
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

/** The next place whose three characters can open a match. Whatever follows one beyond ASCII counts as fitting. */
function skipToOpening(table: usize, row: usize, start: usize, end: usize): usize {
  for (let at = start; at < end; at += 14) {
    const bytes = v128.load(at);
    const wide = i8x16.bitmask(bytes);
    const fromThird = wide | inline.always(membersAmong(bytes, table + LATER_OPENINGS + 16));
    const fromSecond = wide | (inline.always(membersAmong(bytes, table + LATER_OPENINGS)) & (fromThird >> 1));
    const found =
      (wide & load<i8>(row, ROW_ENDS_AT_WIDE)) | (inline.always(membersAmong(bytes, row)) & (fromSecond >> 1));
    if (found & 0x3fff) return min(at + ctz(found), end);
  }
  return end;
}

/** To conditions, all characters beyond ASCII are alike. */
function firstMove(table: usize, text: i64, at: usize): u32 {
  const before: u32 = at == startOf(text) ? 0 : load<u8>(table + load<u8>(at - 1));
  return load<u32>(table + (before << 2), FIRST_ROW + ROW_MOVES);
}

function originsOf(table: usize, cell: usize): usize {
  return table + load<u32>(cell + load<u32>(table, ORIGINS_DISTANCE), ROW_MOVES);
}

/** Follows the thread that matched back to its start, through the first `traced` of `total` moves. */
function findGroups(table: usize, cell: usize, end: usize, traced: i32, total: i32, work: usize, groups: i32): i32 {
  let origin = originsOf(table, cell);
  let at = end;
  let seen: u32 = 0;
  store<usize>(work, end, 4);
  while (true) {
    const marks = load<u32>(origin, 4);
    for (let fresh = marks & ~seen; fresh; fresh &= fresh - 1) store<usize>(work + (ctz(fresh) << 2), at);
    seen |= marks;
    if (marks & 1) break;
    if (total - --traced > TRAIL_LENGTH) return -1;
    const step = work + ((traced & (TRAIL_LENGTH - 1)) << 3);
    origin = originsOf(table, load<usize>(step, TRAIL)) + ((load<u32>(origin) + 1) << 3);
    at = load<usize>(step, TRAIL + 4);
  }
  for (let group = work; group <= work + (groups << 3); group += 8, seen >>= 2) {
    store<i64>(group, seen & 1 ? between(load<usize>(group), load<usize>(group, 4)) : -1);
  }
  return 1;
}

/**
 * Whether a match starts at `from` or later. Given a work area, it leaves the match and `groups` groups there, or
 * gives -1 if the trail was too short for that.
 */
export function searchRegex(table: usize, text: i64, from: usize, work: usize, groups: i32): i32 {
  const end = endOf(text);
  let move = inline.always(firstMove(table, text, from));
  let at = from;
  let traced = 0;
  let matchCell: usize = 0;
  let matchEnd: usize = 0;
  let tracedAtMatch = 0;
  while (!(move & STOPS)) {
    const row = table + (move & ~FLAGS);
    if (move & ENTERS_LOOP && (load<i8>(at) & load<i8>(row, ROW_ENDS_AT_WIDE)) >= 0) {
      if (load<bool>(row, ROW_IS_IDLE)) {
        at = inline.always(skipToOpening(table, row, at, end));
        move = inline.always(firstMove(table, text, at));
      } else at = inline.always(skipLoop(row, at, end));
    }
    move &= ~FLAGS;
    let cell: usize;
    let read: usize;
    do {
      let symbol: u32 = 0;
      read = at;
      if (at < end) {
        const byte: u32 = load<u8>(at++);
        if (byte < 128) symbol = load<u8>(table + byte);
        else {
          symbol = inline.always(wideSymbol(table, inline.always(codePointAt(read))));
          at = read + inline.always(widthOfCharacter(read));
        }
      }
      cell = table + (symbol << 2) + move;
      move = load<u32>(cell, ROW_MOVES);
    } while (!(move & FLAGS));
    if (move & MATCHES) {
      matchCell = cell;
      matchEnd = read;
      tracedAtMatch = traced;
    }
    if (move & IS_TRACED) {
      const step = work + ((traced++ & (TRAIL_LENGTH - 1)) << 3);
      store<usize>(step, cell, TRAIL);
      store<usize>(step, read, TRAIL + 4);
    }
  }
  if (!matchCell || !work) return i32(matchCell != 0);
  return findGroups(table, matchCell, matchEnd, tracedAtMatch, traced, work, groups);
}
