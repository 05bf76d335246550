import { add, and, type Code, load, ne, shl } from '../wasm/code.js';
import type { Emitter } from './intrinsic.js';

const DAYS_KEPT = 2 ** 14;
const MAX_SCRATCH_BYTES = 2 ** 20;
/** Makes the number of every day of the years 1 to 9999 positive, since a cleared entry holds day 0. */
const DAY_SHIFT = 1_000_000;

/** A 32-bit fact about a day since 1970, worked out once for each day that the rows fall on. `name` says which fact. */
export function factOfDay({ k, f }: Emitter, name: string, days: Code, workOut: () => Code): Code {
  const day = f.let(add(days, DAY_SHIFT));
  const entry = f.let(add(k.scratch(8 * DAYS_KEPT, name), shl(and(day, DAYS_KEPT - 1), 3)));
  f.if(ne(load('i32', entry), day), () => {
    f.store('i32', entry, 4, workOut());
    f.store('i32', entry, 0, day);
  });
  return f.let(load('i32', entry, 4));
}

/** For facts that depend on a constant, of which a query may have any number. Each table is cleared for every task. */
export const hasRoomForFacts = ({ k }: Emitter): boolean => k.scratchBytes < MAX_SCRATCH_BYTES;
