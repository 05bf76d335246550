// The session's time zone in generated code. Its offset is looked up once for each day that the rows fall on.
import { sessionZone } from '../../../catalog/types/time-zone.js';
import { HOST_CALL_AREA } from '../../memory/layout.js';
import { add, and, type Code, div, eq, load, mul, ne, shl, toI32, toI64 } from '../wasm/code.js';
import type { Emitter } from './intrinsic.js';

const DAYS_KEPT = 2 ** 14;
const SECONDS_PER_DAY = 86_400;
const MICROS_PER_DAY = 86_400_000_000n;
/** Makes the number of every ordinary day positive, since a cleared entry holds day 0. */
const DAY_SHIFT = 1_000_000;
const CHANGING = 2 ** 30;

/**
 * The microseconds by which local time is ahead of UTC at a moment in the years 1 to 9999, given in either. Within days
 * of a change the two readings differ, and the row is left to the function's body.
 */
export function zoneOffset({ k, f, deferIf }: Emitter, moment: Code): Code {
  const day = f.let(add(toI32(div(moment, MICROS_PER_DAY)), DAY_SHIFT));
  const entry = f.let(add(k.scratch(8 * DAYS_KEPT, 'zone offsets'), shl(and(day, DAYS_KEPT - 1), 3)));
  f.if(ne(load('i32', entry), day), () => {
    f.store('i32', HOST_CALL_AREA, 0, day);
    k.callHost(({ environment, views: { i32 } }) => {
      const zone = sessionZone(environment);
      return () => {
        const near = [-2, -1, 0, 1, 2].map((days) =>
          zone.offsetAt((i32[HOST_CALL_AREA / 4] - DAY_SHIFT + days) * SECONDS_PER_DAY),
        );
        i32[HOST_CALL_AREA / 4] = near.every((offset) => offset === near[0]) ? near[0] : CHANGING;
      };
    });
    f.store('i32', entry, 0, day);
    f.store('i32', entry, 4, load('i32', HOST_CALL_AREA));
  });
  const seconds = f.let(load('i32', entry, 4));
  deferIf(eq(seconds, CHANGING));
  return mul(toI64(seconds), 1_000_000);
}
