// The engine's own hash. Values that are equal in SQL hash alike, as ../../../codegen/expressions/compare.ts has them.
import { STORAGE_I128, STORAGE_I32, STORAGE_I64, STORAGE_I8, STORAGE_INTERVAL, STORAGE_SLICE } from '../../core-layout';
import { floatOrder, get32, get64, intervalDays, intervalRest, lengthOf, set32, startOf } from '../access';

const NULL_WORD = 0x5bd1e995;
// Vector constants are loaded from here, since V8 builds a literal one again in every turn of a loop.
const SALTS = memory.data<u32>([
  0x9be3f1c5, 0xc5a9d28f, 0xa7f38bd1, 0xe1b7c693, 0xb5c1e79b, 0x8fd9a4e7, 0xd38bf5a1, 0xf2a58dc9,
]);
const FACTORS = memory.data<u32>([0x9e3779b1, 0x85ebca6b, NULL_WORD]);
const LEADING_BYTES = memory.data<i64>([-1, -1, 0, 0]);

function stir(word: u64): u64 {
  word *= 0x9e3779b97f4a7c15;
  return word ^ (word >> 32);
}

function stirLanes(words: v128, factor: v128): v128 {
  words = i32x4.mul(words, factor);
  return v128.xor(words, i32x4.shr_u(words, 15));
}

/** Four rows at a time. */
function mixIntegers(width: i32, data: usize, validity: usize, rows: i32, hashes: usize): void {
  const factor = v128.load32_splat(FACTORS);
  const otherFactor = v128.load32_splat(FACTORS, 4);
  const nullWord = v128.load32_splat(FACTORS, 8);
  for (let row = 0; row < rows; row += 4, data += 4 * width, hashes += 16) {
    let words = v128.load(data);
    if (width == 8) {
      const more = v128.load(data, 16);
      const highs = inline.always(stirLanes(v128.shuffle<i32>(words, more, 1, 3, 5, 7), otherFactor));
      words = i32x4.add(v128.shuffle<i32>(words, more, 0, 2, 4, 6), highs);
    }
    if (validity) {
      const valid = i32x4.extend_low_i16x8_u(v128.load8x8_u(validity + row));
      words = v128.bitselect(words, nullWord, i32x4.neg(valid));
    }
    words = inline.always(stirLanes(v128.xor(words, v128.load(hashes)), factor));
    v128.store(hashes, inline.always(stirLanes(words, otherFactor)));
  }
}

function textWord(slice: i64): u64 {
  const length = lengthOf(slice);
  let front = startOf(slice);
  if (length <= 16) {
    const mask = LEADING_BYTES + 16 - length;
    const second = load<u64>(front, 8) & load<u64>(mask, 8);
    return (load<u64>(front) & load<u64>(mask)) + inline.always(stir(second + (u64(length) << 56)));
  }
  // From both ends until they meet, so that no step needs a mask. The salts differ from step to step.
  let back = front + length - 16;
  let salt = v128.load(SALTS);
  let backSalt = v128.load(SALTS, 16);
  let sums = salt;
  do {
    const first = v128.xor(v128.load(front), salt);
    const last = v128.xor(v128.load(back), backSalt);
    sums = i64x2.add(sums, i64x2.add(i64x2.extmul_low_i32x4_u(first, last), i64x2.extmul_high_i32x4_u(first, last)));
    salt = i32x4.add(salt, backSalt);
    backSalt = i32x4.add(backSalt, salt);
    front += 16;
    back -= 16;
  } while (front < back + 16);
  return i64x2.extract_lane(sums, 0) + inline.always(stir(i64x2.extract_lane(sums, 1) + length));
}

function wordOf(storage: i32, data: usize, row: i32): u64 {
  if (storage == STORAGE_SLICE) return inline.always(textWord(get64(data, row)));
  if (storage == STORAGE_I8) return load<u8>(data + row);
  if (storage == STORAGE_I128) return get64(data, 2 * row) + stir(get64(data, 2 * row + 1));
  if (storage != STORAGE_INTERVAL) return floatOrder(load<f64>(data + (row << 3)));
  const micros = get64(data, 2 * row);
  return intervalRest(micros) + stir(intervalDays(micros, get64(data, 2 * row + 1)));
}

function mixWords(storage: i32, data: usize, validity: usize, rows: i32, hashes: usize): void {
  for (let row = 0; row < rows; row++) {
    let word = inline.always(wordOf(storage, data, row));
    if (validity) word = select<u64>(word, NULL_WORD, load<u8>(validity + row));
    word = inline.always(stir(word ^ u32(get32(hashes, row))));
    set32(hashes, row, i32((word * 0xd6e8feb86659fd93) >> 32));
  }
}

/** Mixes a column into each row's hash. The common storages get loops of their own. */
export function mixColumn(storage: i32, data: usize, validity: usize, rows: i32, hashes: usize): void {
  if (storage == STORAGE_I64) inline.always(mixIntegers(8, data, validity, rows, hashes));
  else if (storage == STORAGE_I32) inline.always(mixIntegers(4, data, validity, rows, hashes));
  else if (storage == STORAGE_SLICE) inline.always(mixWords(STORAGE_SLICE, data, validity, rows, hashes));
  else mixWords(storage, data, validity, rows, hashes);
}
