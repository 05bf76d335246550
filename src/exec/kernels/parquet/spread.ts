// Makes room for NULLs between values. A shuffle moves as many rows as fit a vector, 8 at most.

function rowsInStep<T>(): u32 {
  return sizeof<T>() == 1 ? 8 : 16 / sizeof<T>();
}

/** For each pattern of valid rows in a step, by the width of the values. */
const SHUFFLES_1 = memory.data(256 * 16, 16);
const SHUFFLES_2 = memory.data(256 * 16, 16);
const SHUFFLES_4 = memory.data(16 * 16, 16);
const SHUFFLES_8 = memory.data(4 * 16, 16);

function fillShuffles<T>(shuffles: usize): void {
  const width = u32(sizeof<T>());
  for (let pattern: u32 = 0; pattern < u32(1) << rowsInStep<T>(); pattern++) {
    for (let byte: u32 = 0; byte < 16; byte++) {
      const row = byte / width;
      const from = popcnt(pattern & ((u32(1) << row) - 1)) * width + (byte % width);
      store<u8>(shuffles + (pattern << 4) + byte, (pattern >> row) & 1 ? from : 0xff);
    }
  }
}

fillShuffles<u8>(SHUFFLES_1);
fillShuffles<u16>(SHUFFLES_2);
fillShuffles<u32>(SHUFFLES_4);
fillShuffles<u64>(SHUFFLES_8);

/** Does the `step`th step of 16 rows, whose validity is in `valid`, and returns where the values go on. */
function spreadStep<T>(values: usize, valid: u32, step: u32, fillers: v128, out: usize): usize {
  const rows = rowsInStep<T>();
  const pattern = (valid >> (step * rows)) & ((u32(1) << rows) - 1);
  const shuffle = v128.load(
    pattern << 4,
    sizeof<T>() == 1 ? SHUFFLES_1 : sizeof<T>() == 2 ? SHUFFLES_2 : sizeof<T>() == 4 ? SHUFFLES_4 : SHUFFLES_8,
  );
  const moved =
    sizeof<T>() == 8
      ? i8x16.swizzle(v128.load(values), shuffle)
      : v128.xor(i8x16.swizzle(v128.xor(v128.load(values), fillers), shuffle), fillers);
  v128.store(out + step * rows * sizeof<T>(), moved);
  return values + popcnt(pattern) * sizeof<T>();
}

function spreadOneByOne<T>(values: usize, validity: usize, end: usize, filler: T, out: usize): void {
  for (; validity < end; validity++, out += sizeof<T>()) {
    const valid: usize = load<u8>(validity);
    store<T>(out, select<T>(load<T>(values), filler, valid));
    values += valid * sizeof<T>();
  }
}

function spreadAs<T>(values: usize, validity: usize, end: usize, filler: T, out: usize): void {
  const fillers = v128.splat<T>(filler);
  for (; validity + 16 <= end; validity += 16, out += 16 * sizeof<T>()) {
    const valid = u32(i8x16.bitmask(i16x8.shl(v128.load(validity), 7)));
    values = inline.always(spreadStep<T>(values, valid, 0, fillers, out));
    values = inline.always(spreadStep<T>(values, valid, 1, fillers, out));
    if (sizeof<T>() <= 2) continue;
    values = inline.always(spreadStep<T>(values, valid, 2, fillers, out));
    values = inline.always(spreadStep<T>(values, valid, 3, fillers, out));
    if (sizeof<T>() == 4) continue;
    values = inline.always(spreadStep<T>(values, valid, 4, fillers, out));
    values = inline.always(spreadStep<T>(values, valid, 5, fillers, out));
    values = inline.always(spreadStep<T>(values, valid, 6, fillers, out));
    values = inline.always(spreadStep<T>(values, valid, 7, fillers, out));
  }
  spreadOneByOne<T>(values, validity, end, filler, out);
}

/** Gives each valid row the next value. The others get `filler`, or 0 if values are of 8 or 16 bytes. */
export function spread(values: usize, width: u32, validity: usize, rows: usize, filler: u32, out: usize): void {
  const end = validity + rows;
  if (width == 8) spreadAs<u64>(values, validity, end, 0, out);
  else if (width == 4) spreadAs<u32>(values, validity, end, filler, out);
  else if (width == 2) spreadAs<u16>(values, validity, end, u16(filler), out);
  else if (width == 1) spreadAs<u8>(values, validity, end, u8(filler), out);
  else spreadOneByOne<v128>(values, validity, end, i64x2.splat(0), out);
}
