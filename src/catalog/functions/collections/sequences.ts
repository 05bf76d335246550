import { dateToTimestamp, isFiniteTimestamp, timestampToDate } from '../../types/time/calendar.js';
import { datetimeOverflow, invalidArgument } from '../../types/errors.js';
import { makeInterval } from '../../types/time/interval.js';
import type { TimeZone } from '../../types/time/time-zone.js';
import { arrayOf, DATE, INT4, INT8 } from '../../types/type.js';
import { type Interval, intervalSpan } from '../../types/value.js';
import { type Overload, plain, sited } from '../define.js';
import type { Parameter } from '../definition.js';
import { addToTimestamp } from '../time/interval-arithmetic.js';
import { MOMENT_KINDS, NO_ZONE, zoneFor } from '../time/moments.js';
import { checkCount } from './limits.js';

/** How many steps of this size lie between the ends. */
function countSteps(start: bigint, stop: bigint, step: bigint): number {
  if (start === stop) return 0;
  if (step === 0n || start < stop !== step > 0n) {
    throw invalidArgument('the step of a sequence must lead from its start to its stop');
  }
  return checkCount(Number((stop - start) / step));
}

function integers(start: bigint, stop: bigint, step = start <= stop ? 1n : -1n): bigint[] {
  return Array.from({ length: countSteps(start, stop, step) + 1 }, (_, i) => start + BigInt(i) * step);
}

function smallIntegers(start: number, stop: number, step = start <= stop ? 1 : -1): number[] {
  const length = countSteps(BigInt(start), BigInt(stop), BigInt(step)) + 1;
  return Array.from({ length }, (_, i) => start + i * step);
}

/** Each is counted from the start, so that the 31st comes back after a short month. */
function moments(zone: TimeZone, start: bigint, stop: bigint, step = makeInterval(0, start <= stop ? 1 : -1, 0n)) {
  if (!isFiniteTimestamp(start) || !isFiniteTimestamp(stop)) throw datetimeOverflow('a sequence cannot be infinite');
  countSteps(start, stop, intervalSpan(step));
  const found = [start];
  for (let i = 1; start !== stop; i = checkCount(i + 1)) {
    const next = addToTimestamp(start, makeInterval(step.months * i, step.days * i, step.micros * BigInt(i)), zone);
    if (start < stop ? next > stop : next < stop) break;
    found.push(next);
  }
  return found;
}

const dates = (start: number, stop: number, step?: Interval): number[] =>
  moments(NO_ZONE, dateToTimestamp(start), dateToTimestamp(stop), step).map(timestampToDate);

const withOptionalStep = (kind: Parameter, step: Parameter): Parameter[][] => [
  [kind, kind],
  [kind, kind, step],
];

export const SEQUENCES: Overload[] = [
  ...withOptionalStep('int4', 'int4').map((params) => plain(params, arrayOf(INT4), smallIntegers)),
  ...withOptionalStep('int8', 'int8').map((params) => plain(params, arrayOf(INT8), integers)),
  ...withOptionalStep('date', 'interval').map((params) => plain(params, arrayOf(DATE), dates)),
  ...MOMENT_KINDS.flatMap((kind) =>
    withOptionalStep(kind, 'interval').map((params) =>
      sited(params, arrayOf({ kind }), (site) => {
        const zone = zoneFor(kind, site);
        return (start: bigint, stop: bigint, step?: Interval) => moments(zone, start, stop, step);
      }),
    ),
  ),
];
