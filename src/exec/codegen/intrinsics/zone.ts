import { MICROS_PER_DAY, SECONDS_PER_DAY } from '../../../catalog/types/time/calendar.js';
import { sessionZone, type TimeZone } from '../../../catalog/types/time/time-zone.js';
import { HOST_CALL_AREA } from '../../memory/layout.js';
import type { HostFunction } from '../kernel-builder.js';
import { type Code, div, eq, load, mul, toI32, toI64 } from '../wasm/code.js';
import { factOfDay } from './by-day.js';
import type { Emitter } from './intrinsic.js';

const CHANGING = 2 ** 30;

/** Replaces a day by the offset in seconds around it. */
const findOffset =
  (named?: TimeZone): HostFunction =>
  ({ environment, views: { i32 } }) => {
    const zone = named ?? sessionZone(environment);
    return () => {
      const near = [-2, -1, 0, 1, 2].map((days) => zone.offsetAt((i32[HOST_CALL_AREA / 4] + days) * SECONDS_PER_DAY));
      i32[HOST_CALL_AREA / 4] = near.every((offset) => offset === near[0]) ? near[0] : CHANGING;
    };
  };

/**
 * The microseconds by which local time is ahead of UTC at a moment in the years 1 to 9999, given in either. Within days
 * of a change the two readings differ, and the row is left to the function's body. The zone is the session's,
 * unless one is given.
 */
export function zoneOffset(emitter: Emitter, moment: Code, named?: { key: string; zone: TimeZone }): Code {
  const { k, f, deferIf } = emitter;
  const day = f.let(toI32(div(moment, MICROS_PER_DAY)));
  const seconds = factOfDay(emitter, `zone offset ${named?.key ?? ''}`, day, () => {
    f.store('i32', HOST_CALL_AREA, 0, day);
    k.callHost(findOffset(named?.zone));
    return load('i32', HOST_CALL_AREA);
  });
  deferIf(eq(seconds, CHANGING));
  return mul(toI64(seconds), 1_000_000);
}
