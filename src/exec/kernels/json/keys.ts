// Remembers the host's answers. An entry is a slot, a length, and the key's bytes with their quotes.
import { slotOfKey } from './host';

/** As formats/json/scanner.ts has them. */
const ENTRY_BYTES: usize = 128;
const ENTRY_BITS = 11;
const MAX_KEY_BYTES = ENTRY_BYTES - 8;
const PROBES: usize = 8;

/** Up to 8 bytes, with zeros for what lies at or past `end`. */
function wordAt(at: usize, end: usize): u64 {
  return end - at >= 8 ? load<u64>(at) : load<u64>(at) & ((u64(1) << u64((end - at) << 3)) - 1);
}

export function findSlot(cache: usize, start: usize, end: usize): i32 {
  const length = end - start;
  if (length > MAX_KEY_BYTES) return slotOfKey(start, end);
  let hash: u64 = 0;
  for (let at = start; at < end; at += 8) hash = (hash ^ inline.always(wordAt(at, end))) * 0x9e3779b97f4a7c15;
  const home = usize(hash >> (64 - ENTRY_BITS));
  let entry: usize = 0;
  for (let probe: usize = 0; probe < PROBES; probe++) {
    entry = cache + ((home + probe) & ((1 << ENTRY_BITS) - 1)) * ENTRY_BYTES;
    const known = load<usize>(entry, 4);
    if (known == 0) break;
    if (known != length) continue;
    let i: usize = 0;
    while (i < length && inline.always(wordAt(start + i, end)) == load<u64>(entry + i, 8)) i += 8;
    if (i >= length) return load<i32>(entry);
  }
  const slot = slotOfKey(start, end);
  store<i32>(entry, slot);
  store<usize>(entry, length, 4);
  for (let i: usize = 0; i < length; i += 8) store<u64>(entry + i, wordAt(start + i, end), 8);
  return slot;
}
