// Functions whose result is a part of their text, or a place in it. Patterns are not empty.
import { between, endOf, lengthOf, startOf } from '../access';
import { countCharacters, skipBack, widthOfCharacter } from './characters';
import { findAfter } from './search';
import { equalBytes } from './text';

function holdsCharacter(set: i64, start: usize, end: usize): bool {
  if (lengthOf(set) == 1) return load<u8>(start) == load<u8>(startOf(set));
  return findAfter(startOf(set), endOf(set), between(start, end)) != 0;
}

export function trimText(text: i64, unwanted: i64, atStart: bool, atEnd: bool): i64 {
  let start = startOf(text);
  let end = endOf(text);
  while (atStart && start < end) {
    const next = start + inline.always(widthOfCharacter(start));
    if (!inline.always(holdsCharacter(unwanted, start, next))) break;
    start = next;
  }
  while (atEnd && start < end) {
    const last = inline.always(skipBack(start, end, 1));
    if (!inline.always(holdsCharacter(unwanted, last, end))) break;
    end = last;
  }
  return between(start, end);
}

/** In characters from 1, or 0. */
export function findPosition(text: i64, pattern: i64): i32 {
  const after = findAfter(startOf(text), endOf(text), pattern);
  return after ? countCharacters(between(startOf(text), after - lengthOf(pattern))) + 1 : 0;
}

/** Parts count from 1, or from -1 at the end. */
export function splitPart(text: i64, separator: i64, part: i32): i64 {
  const end = endOf(text);
  let start = startOf(text);
  if (part < 0) {
    for (let at = findAfter(start, end, separator); at; at = findAfter(at, end, separator)) part++;
    part += 2;
    if (part < 1) return 0;
  }
  for (; part > 1; part--) {
    start = inline.always(findAfter(start, end, separator));
    if (!start) return 0;
  }
  const after = inline.always(findAfter(start, end, separator));
  return between(start, after ? after - lengthOf(separator) : end);
}

/** What is before the nth delimiter, or after the nth from the end. Delimiters may overlap, and `count` is not 0. */
export function substringIndex(text: i64, delimiter: i64, count: i32): i64 {
  const length = lengthOf(delimiter);
  if (count < 0) {
    const first = load<u8>(startOf(delimiter));
    for (let offset = lengthOf(text) - length; offset >= 0; offset--) {
      const at = startOf(text) + offset;
      if (load<u8>(at) == first && equalBytes(at, startOf(delimiter), length) && ++count == 0)
        return between(at + length, endOf(text));
    }
    return text;
  }
  let after = findAfter(startOf(text), endOf(text), delimiter);
  for (; after && count > 1; count--) after = findAfter(after - length + 1, endOf(text), delimiter);
  return after ? between(startOf(text), after - length) : text;
}
