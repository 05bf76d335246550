import { checkTimestamp, dayOf, MICROS_PER_SECOND, microsOfDay } from '../../types/time/calendar.js';
import { parseDate, parseTime, parseTimestamp } from '../../types/time/datetime-input.js';
import { divideFloored } from '../../types/numbers/decimal.js';
import { sessionZone } from '../../types/time/time-zone.js';
import { DATE, INT8, type SqlType, TEXT, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, type Overload, plain, rememberLast, sited, TOTAL } from '../define.js';
import type { CallSite, Environment } from '../definition.js';
import { CLOCK_OR_MOMENT } from './date-parts.js';
import { parseJavaPattern } from './java-pattern.js';
import { javaPatternReader, type Reading } from './java-pattern-reading.js';
import { writeByJavaPattern } from './java-pattern-writing.js';
import { castingSited, lastResort, orNull, type Wanted, withOptional } from './overloads.js';
import { finite, firstInstant, zoneOfArgument } from './zones.js';

const USUAL_PATTERN = 'yyyy-MM-dd HH:mm:ss';

function formatting(site: CallSite) {
  const [parts, zone] = [rememberLast(parseJavaPattern), zoneOfArgument(site)];
  return (moment: bigint, pattern: string) => writeByJavaPattern(finite(moment), parts(pattern), zone);
}

function formattingSeconds({ environment }: CallSite) {
  const [parts, zone] = [rememberLast(parseJavaPattern), sessionZone(environment)];
  return (seconds: bigint, pattern = USUAL_PATTERN) =>
    writeByJavaPattern(checkTimestamp(seconds * MICROS_PER_SECOND), parts(pattern), zone);
}

const instantOf = ({ local, zone }: Reading, environment: Environment): bigint =>
  firstInstant(local, zone ?? sessionZone(environment));

const byPattern = (type: SqlType, finish: (reading: Reading, environment: Environment) => Value): Overload =>
  sited(['text', 'text'], type, ({ environment }) => {
    const reader = rememberLast(javaPatternReader);
    return (text, pattern) => finish(reader(pattern)(text), environment);
  });

/** Text is read in the body, where `orNull` can catch its error. */
function asByCast(type: SqlType, parse: (text: string, environment: Environment) => Value): Overload {
  const wanted: Wanted = ({ kind }) => (['unknown', 'text', 'varchar', 'bpchar'].includes(kind) ? TEXT : type);
  return castingSited(
    [wanted],
    type,
    ({ environment }) =>
      (value) =>
        typeof value === 'string' ? parse(value, environment) : value,
  );
}

const dates = [asByCast(DATE, parseDate), byPattern(DATE, ({ local }) => dayOf(local))];
const times = [asByCast(TIME, parseTime), byPattern(TIME, ({ local }) => BigInt(microsOfDay(local)))];
const instants = [
  asByCast(TIMESTAMPTZ, (text, environment) => parseTimestamp(text, 'timestamptz', environment)),
  byPattern(TIMESTAMPTZ, instantOf),
];
const localTimestamps = [
  asByCast(TIMESTAMP, (text, environment) => parseTimestamp(text, 'timestamp', environment)),
  byPattern(TIMESTAMP, ({ local }) => local),
];

const secondsOf = (instant: bigint): bigint => divideFloored(finite(instant), MICROS_PER_SECOND);

function readingSeconds({ environment }: CallSite) {
  const reader = rememberLast(javaPatternReader);
  return (text: string, pattern = USUAL_PATTERN) => secondsOf(instantOf(reader(pattern)(text), environment));
}

const unixTimestamps = [
  ...withOptional(['text'] as const, 'text').map((params) => sited(params, INT8, readingSeconds)),
  ...withOptional<'timestamptz' | 'text'>(['timestamptz'], 'text').map((params) => plain(params, INT8, secondsOf)),
];

// prettier-ignore
export const DATE_TEXT = family(
  "Spark's dates as text",
  define('date_format', 'A date, time or timestamp as text, by a Java pattern.',
    { "date_format('2023-11-05 17:04:09.25', 'EEE d MMM yy, h:mm:ss.SSS a')": 'Sun 5 Nov 23, 5:04:09.250 PM' },
    castingSited([CLOCK_OR_MOMENT, TEXT], TEXT, formatting)),
  define('from_unixtime', `Seconds since 1970 as text in the session's zone, by a Java pattern or \`${USUAL_PATTERN}\`.`,
    { 'from_unixtime(1700000000)': '2023-11-14 22:13:20', "from_unixtime(1700000000, 'yyyyMMdd')": '20231114' },
    ...withOptional([INT8], TEXT).map((wanted) => castingSited(wanted, TEXT, formattingSeconds))),
  define('unix_timestamp to_unix_timestamp', `The seconds since 1970 of a timestamp, or of text in a Java pattern or \`${USUAL_PATTERN}\`.`,
    { "unix_timestamp('14/11/2023 22:13', 'dd/MM/yyyy HH:mm')": '1699999980', "unix_timestamp(date '1970-01-03')": '172800' },
    ...unixTimestamps),
  define('unix_timestamp', 'The seconds since 1970 when the transaction began.', { 'unix_timestamp() = unix_timestamp(now())': 't' },
    sited([], INT8, ({ environment }) => () => secondsOf(environment.now), TOTAL)),
  define('to_date', 'The same as a cast to `date`.', { "to_date('2023-11-05 17:04')": '2023-11-05' }, dates[0]),
  define('to_timestamp', 'The same as a cast to `timestamptz`, for what is not a number.',
    { "to_timestamp('2023-11-05 17:04')": '2023-11-05 17:04:00+00' }, lastResort(instants[0])),
  define('to_timestamp_ltz', 'Reads an instant as a cast does, or by a Java pattern.',
    { "to_timestamp_ltz('05.11.2023 17:04 +0100', 'dd.MM.yyyy HH:mm Z')": '2023-11-05 16:04:00+00' }, ...instants),
  define('to_timestamp_ntz', 'Reads a timestamp with no zone as a cast does, or by a Java pattern.',
    { "to_timestamp_ntz('Nov 5 23 5pm', 'MMM d yy ha')": '2023-11-05 17:00:00' }, ...localTimestamps),
  define('to_time', 'Reads a time as a cast does, or by a Java pattern.', { "to_time('17h04', 'HH''h''mm')": '17:04:00' }, ...times),
  define('try_to_date', 'Reads a date as a cast does, or by a Java pattern; NULL if the text does not fit.',
    { "try_to_date('5/11/2023', 'd/M/yyyy')": '2023-11-05', "try_to_date('2023-02-30')": null }, ...dates.map(orNull)),
  define('try_to_timestamp', 'Like `to_timestamp_ltz`; NULL if the text does not fit.', { "try_to_timestamp('soon')": null },
    ...instants.map(orNull)),
  define('try_to_time', 'Like `to_time`; NULL if the text does not fit.', { "try_to_time('25:00', 'HH:mm')": null }, ...times.map(orNull)),
);
