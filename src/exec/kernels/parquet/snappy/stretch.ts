// A plain decoder waits for each tag to find the next, and mispredicts its kind. Ours first work out, with SIMD, the
// size of what would start at every byte of a stretch, and then step over two elements at a time.

export const STRETCH: usize = 1024;
/** The last step may be read this far past its stretch. */
export const OVERHANG: usize = 64;

/** A copy of the stretch, so that one index serves for it and for what follows. */
export const INPUT = memory.data(1024 + 64, 16);
/** For each byte: the size of a step, and that of its first element. */
export const STEPS = memory.data(1024, 16);
export const FIRST_SIZES = memory.data(1024, 16);
/** For words, the length of that element. */
export const HEAD_LENGTHS = memory.data(1024, 16);

/** Loaded before a loop, as V8 would build a constant anew in every round of it. */
const CONSTANTS = memory.data<u8>([1, 2, 3, 16, 63, 0xe3]);
const PLACES = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

function lookAhead(these: v128, later: v128, places: v128, sixteens: v128): v128 {
  return v128.or(i8x16.swizzle(these, places), i8x16.swizzle(later, i8x16.sub(places, sixteens)));
}

function copyOverhang(start: usize): void {
  for (let i = STRETCH; i < STRETCH + OVERHANG; i += 16) v128.store(i, v128.load(start + i), INPUT);
}

/** It is wrong for long literals and far copies. */
function sizesOf(tags: v128, ones: v128, twos: v128, threes: v128, lengthMask: v128): v128 {
  const kinds = v128.and(tags, threes);
  const extra = v128.and(v128.and(i16x8.shr_u(tags, 2), lengthMask), i8x16.gt_s(ones, kinds));
  return i8x16.add(extra, i8x16.max_u(i8x16.add(kinds, ones), twos));
}

/** A step is any two elements. */
export function measurePairs(start: usize): void {
  const ones = v128.load8_splat(CONSTANTS);
  const twos = v128.load8_splat(CONSTANTS, 1);
  const threes = v128.load8_splat(CONSTANTS, 2);
  const sixteens = v128.load8_splat(CONSTANTS, 3);
  const lengthMask = v128.load8_splat(CONSTANTS, 4);
  const places = v128.load(PLACES);
  let tags = v128.load(start);
  let sizes = inline.always(sizesOf(tags, ones, twos, threes, lengthMask));
  let i: usize = 0;
  do {
    v128.store(i, tags, INPUT);
    v128.store(i, sizes, FIRST_SIZES);
    tags = v128.load(start + i, 16);
    const later = inline.always(sizesOf(tags, ones, twos, threes, lengthMask));
    v128.store(i, i8x16.add(sizes, inline.always(lookAhead(sizes, later, i8x16.add(sizes, places), sixteens))), STEPS);
    sizes = later;
  } while ((i += 16) < STRETCH);
  copyOverhang(start);
}

/** A step is a copy, and its head if it has one: a literal of up to 8 bytes before it. */
export function measureWords(start: usize): void {
  const ones = v128.load8_splat(CONSTANTS);
  const threes = v128.load8_splat(CONSTANTS, 2);
  const sixteens = v128.load8_splat(CONSTANTS, 3);
  const lengthMask = v128.load8_splat(CONSTANTS, 4);
  const headMask = v128.load8_splat(CONSTANTS, 5);
  const places = v128.load(PLACES);
  let tags = v128.load(start);
  let i: usize = 0;
  do {
    const later = v128.load(start + i, 16);
    const isHead = i8x16.eq(v128.and(tags, headMask), i8x16.splat(0));
    const lengths = v128.and(i8x16.add(v128.and(i16x8.shr_u(tags, 2), lengthMask), ones), isHead);
    const sizes = i8x16.sub(lengths, isHead);
    const copyKinds = v128.and(inline.always(lookAhead(tags, later, i8x16.add(sizes, places), sixteens)), threes);
    v128.store(i, tags, INPUT);
    v128.store(i, lengths, HEAD_LENGTHS);
    v128.store(i, sizes, FIRST_SIZES);
    v128.store(i, i8x16.add(i8x16.add(sizes, ones), copyKinds), STEPS);
    tags = later;
  } while ((i += 16) < STRETCH);
  copyOverhang(start);
}
