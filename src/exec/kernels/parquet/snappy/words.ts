// For numbers of up to 64 bits, which mostly come as a few new bytes and the rest of an earlier number, perhaps repeated.
import { output, outputEnd, outputStart, setOutput } from './block';
import { FIRST_SIZES, HEAD_LENGTHS, INPUT, STEPS, STRETCH } from './stretch';
import { entryOf, LENGTHS, offsetOf } from './tags';

/** By the length of a head: its bytes. */
const HEAD_MASKS = memory.data(9 * 8, 8);
for (let length: u32 = 1; length <= 8; length++)
  store<u64>(length << 3, u64.MAX_VALUE >> (64 - 8 * length), HEAD_MASKS);

/** Goes from index `i` of the stretch up to a step that does not fit. */
export function decodeWords(i: usize): usize {
  const earliest = i32(outputStart);
  let out = output;
  // A step takes at least 2 bytes and gives at most 64.
  for (const limit = min(STRETCH, i + (((outputEnd - out) >> 6) << 1)); i < limit; i += load<u8>(i, STEPS)) {
    const copy = i + load<u8>(i, FIRST_SIZES);
    const entry = entryOf(load<u8>(copy, INPUT));
    const offset = inline.always(offsetOf(entry, load<u32>(copy, INPUT + 1)));
    if (i32(out - offset) < earliest) break;
    const head: usize = load<u8>(i, HEAD_LENGTHS);
    const earlier = load<u64>(out - offset);
    // Stored whole, it spares the next load from waiting on two overlapping stores.
    const word = earlier ^ ((earlier ^ load<u64>(i, INPUT + 1)) & load<u64>(head << 3, HEAD_MASKS));
    store<u64>(out, word);
    const length = head + load<u32>(entry, LENGTHS);
    if (length > 8) {
      if (offset != 8) break;
      if (length > 64) break;
      const words = i64x2.splat(word);
      v128.store(out, words);
      v128.store(out, words, 16);
      v128.store(out, words, 32);
      v128.store(out, words, 48);
    } else if (offset < length) {
      break;
    }
    out += length;
  }
  setOutput(out);
  return i;
}
