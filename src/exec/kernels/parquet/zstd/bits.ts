// Entropy-coded streams are read backwards, from the highest bit down. A position is the address, in bits, of the
// last bit read. Reads may stray below a damaged stream, which shows when it does not end exactly at its start.

export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}

export function bitAddress(address: usize): u64 {
  return u64(address) << 3;
}

/** That of the 1 which closes a stream, or 0 if it has none. */
export function firstPosition(start: usize, end: usize): u64 {
  const last: u32 = end > start ? load<u8>(end - 1) : 0;
  return last == 0 ? 0 : bitAddress(end - 1) + highestBit(last);
}

/** The word that holds the next 56 bits or more, after `bitsRead` that do not count. */
export function wordAt(position: u64): u64 {
  return load<u64>(usize(position >> 3) - 7);
}

export function bitsRead(position: u64): u64 {
  return 8 - (position & 7);
}

export function peek(position: u64, count: u32): u32 {
  return u32(((wordAt(position) << bitsRead(position)) >> 32) >> (32 - count));
}
