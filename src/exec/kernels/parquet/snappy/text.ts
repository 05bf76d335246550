// For short elements in any order, as text gives.
import { output, outputEnd, outputStart, setOutput } from './block';
import { FIRST_SIZES, INPUT, STEPS, STRETCH } from './stretch';
import { entryOf, LEAST_FOR_ONE_MOVE, LEAST_FOR_TWO_MOVES, LENGTHS, offsetOf } from './tags';

function leastOffset<T>(entry: usize): usize {
  return load<u32>(entry, sizeof<T>() == 1 ? LEAST_FOR_ONE_MOVE : LEAST_FOR_TWO_MOVES);
}

function move<T>(out: usize, from: usize): void {
  v128.store(out, v128.load(from));
  if (sizeof<T>() == 2) v128.store(out, v128.load(from, 16), 16);
}

/** Goes from index `i` of the stretch up to a misfit. `T` has as many bytes as an element takes moves of 16. */
function decodePairs<T>(i: usize): usize {
  const earliest = i32(outputStart);
  let out = output;
  // A step takes at least 4 bytes and gives at most 64.
  for (const limit = min(STRETCH, i + (((outputEnd - out) >> 6) << 2)); i < limit;) {
    const next = i + load<u8>(i, STEPS);
    let entry = entryOf(load<u8>(i, INPUT));
    let offset = inline.always(offsetOf(entry, load<u32>(i, INPUT + 1)));
    if (offset < leastOffset<T>(entry)) break;
    if (i32(out - offset) < earliest) break;
    inline.always(move<T>(out, select<usize>(out - offset, INPUT + 1 + i, offset)));
    out += load<u32>(entry, LENGTHS);

    i += load<u8>(i, FIRST_SIZES);
    entry = entryOf(load<u8>(i, INPUT));
    offset = inline.always(offsetOf(entry, load<u32>(i, INPUT + 1)));
    if (offset < leastOffset<T>(entry)) break;
    if (i32(out - offset) < earliest) break;
    inline.always(move<T>(out, select<usize>(out - offset, INPUT + 1 + i, offset)));
    out += load<u32>(entry, LENGTHS);
    i = next;
  }
  setOutput(out);
  return i;
}

export function decodeShortPairs(i: usize): usize {
  return inline.always(decodePairs<u8>(i));
}

export function decodeLongPairs(i: usize): usize {
  return inline.always(decodePairs<u16>(i));
}
