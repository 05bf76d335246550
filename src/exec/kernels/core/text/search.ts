import { endOf, lengthOf, startOf } from '../access';
import { widthOfCharacter } from './characters';
import { equalBytes } from './text';

const PERCENT = 0x25;
const UNDERSCORE = 0x5f;
const BACKSLASH = 0x5c;

function bothEndsFit(at: usize, head: v128, tail: v128, distance: i32): i32 {
  return i8x16.bitmask(v128.and(i8x16.eq(v128.load(at), head), i8x16.eq(v128.load(at + distance), tail)));
}

/** The address just after the first occurrence of a non-empty needle in [start, end), or 0. */
export function findAfter(start: usize, end: usize, needle: i64): usize {
  const length = lengthOf(needle);
  if (i32(end - start) < length) return 0;
  const last = end - length;
  // Testing both ends of the needle at 32 places at once leaves few candidates.
  const head = v128.load8_splat(startOf(needle));
  const tail = v128.load8_splat(startOf(needle) + length - 1);
  for (let at = start; at <= last; at += 32) {
    const low = inline.always(bothEndsFit(at, head, tail, length - 1));
    const high = inline.always(bothEndsFit(at + 16, head, tail, length - 1));
    const farthest = min(i32(last - at), 31);
    let candidates = (low | (high << 16)) & ((2 << farthest) - 1);
    for (; candidates; candidates &= candidates - 1) {
      const found = at + ctz(candidates);
      if (length <= 2 || inline.always(equalBytes(found, startOf(needle), length))) return found + length;
    }
  }
  return 0;
}

/** LIKE, for a pattern that does not end in a lone backslash. Only the latest `%` is ever tried again. */
export function matchLike(text: i64, pattern: i64): bool {
  const textEnd = endOf(text);
  const patternEnd = endOf(pattern);
  let at = startOf(text);
  let next = startOf(pattern);
  let retryText: usize = 0;
  let retryPattern: usize = 0;
  while (at < textEnd) {
    const symbol = next < patternEnd ? i32(load<u8>(next)) : -1;
    const escaped = i32(symbol == BACKSLASH);
    if (symbol == PERCENT) {
      retryPattern = ++next;
      if (next == patternEnd) return true;
      retryText = at;
    } else if (symbol == UNDERSCORE) {
      at += inline.always(widthOfCharacter(at));
      next++;
    } else if (symbol >= 0 && load<u8>(next + escaped) == load<u8>(at)) {
      at++;
      next += 1 + escaped;
    } else if (retryPattern) {
      at = retryText += inline.always(widthOfCharacter(retryText));
      next = retryPattern;
    } else {
      return false;
    }
  }
  while (next < patternEnd && load<u8>(next) == PERCENT) next++;
  return next == patternEnd;
}
