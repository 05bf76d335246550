// A Bloom filter that keeps a key's four bits in one 64-bit word, so that a test is one memory access.
import { get32, get64, set32, set64 } from '../access';

function bitsOf(hash: i32): i64 {
  const spread = u64(u32(hash)) * 0x9e3779b97f4a7c15;
  const one: u64 = 1;
  return (one << (spread >> 58)) | (one << (spread >> 52)) | (one << (spread >> 46)) | (one << (spread >> 40));
}

export function addToBloom(filter: usize, mask: i32, hashes: usize, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const hash = get32(hashes, row);
    set64(filter, hash & mask, get64(filter, hash & mask) | inline.always(bitsOf(hash)));
  }
}

export function selectInBloom(filter: usize, mask: i32, hashes: usize, rows: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const hash = get32(hashes, row);
    set32(out, count, row);
    count += i32((inline.always(bitsOf(hash)) & ~get64(filter, hash & mask)) == 0);
  }
  return count;
}
