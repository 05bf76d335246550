import { checkDate, checkTimestamp, MICROS_PER_DAY, microsOfDay } from '../../types/time/calendar.js';
import { numericFor } from '../../types/coercion.js';
import { divideFloored, rescale } from '../../types/numbers/decimal.js';
import { datetimeOverflow } from '../../types/errors.js';
import { sessionZone, toCheckedLocal, toLocal } from '../../types/time/time-zone.js';
import { DATE, INT4, INT8, INTERVAL, numeric, TEXT, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types/type.js';
import { DATE_MAKING, intervalOf, makeTimestamp } from '../time/date-making.js';
import { define, family, type Overload, plain, rememberLast, sited, TOTAL } from '../define.js';
import type { Body, CallSite, Parameter } from '../definition.js';
import { atTimeOfDay } from '../time/times.js';
import { finiteDate } from './date-parts.js';
import { casting, castingSited, lastResort, orNull, overloadsNamed, withOptional } from './overloads.js';
import { finite, firstInstant, javaZone } from './zones.js';

const FIELDS: Parameter[] = ['int4', 'int4', 'int4', 'int4', 'int4', 'float8'];

const fromParts: Body = (...parts) =>
  parts.length > 2
    ? makeTimestamp(...(parts as Parameters<typeof makeTimestamp>))
    : atTimeOfDay(parts[0], parts[1] ?? 0n);

const makingInstant =
  ({ environment }: CallSite): Body =>
  (...parts) => {
    const zone = typeof parts.at(-1) === 'string' ? javaZone(parts.pop()) : sessionZone(environment);
    return firstInstant(fromParts(...parts) as bigint, zone);
  };

const ofDate = withOptional<Parameter>(['date'], 'time').map((params) => plain(params, TIMESTAMP, fromParts));
const local = [plain(FIELDS, TIMESTAMP, fromParts), ...ofDate];
const inZone = (params: Parameter[]): Overload => sited([...params, 'text'], TIMESTAMPTZ, makingInstant);
const zoned = [inZone(FIELDS), inZone(['date', 'time'])];
const instants = [...local.map(({ params }) => sited(params, TIMESTAMPTZ, makingInstant)), ...zoned];

function converting({ environment }: CallSite) {
  const [source, target] = [rememberLast(javaZone), rememberLast(javaZone)];
  return (from: string | undefined, to: string, time: bigint) =>
    toCheckedLocal(firstInstant(time, from === undefined ? sessionZone(environment) : source(from)), target(to));
}

const converted = (call: (convert: ReturnType<typeof converting>) => Body) => (site: CallSite) =>
  call(converting(site));

function checkTime(micros: bigint): bigint {
  if (micros >= 0n && micros < MICROS_PER_DAY) return micros;
  throw datetimeOverflow('time out of range');
}

/** Reads a count of seconds, or of the unit that is so many decimal places finer, as microseconds. */
const fromCount = (kind: 'time' | 'timestamptz', places: number): Overload =>
  castingSited([numericFor], { kind }, ({ argTypes }) => {
    const { scale } = numericFor(argTypes[0]);
    return (count) => (kind === 'time' ? checkTime : checkTimestamp)(rescale(count, scale + places, 6));
  });

const sinceEpoch = (step: bigint): Overload =>
  casting([TIMESTAMPTZ], INT8, (instant) => divideFloored(finite(instant), step));

// prettier-ignore
export const SPARK_DATE_MAKING = family(
  "Spark's making of dates, epochs and time zones",
  define('curdate', 'The same as `current_date`.', { 'curdate() = current_date': 't' }, ...overloadsNamed('current_date', DATE_MAKING)),
  define('current_time', "The time of day when the transaction began, in the session's zone.", { 'current_time() = now()::time': 't' },
    sited([], TIME, ({ environment }) => () => BigInt(microsOfDay(toLocal(environment.now, sessionZone(environment)))), TOTAL)),
  define('current_timezone', "The session's time zone.", { 'current_timezone()': 'UTC' },
    sited([], TEXT, ({ environment }) => () => environment.timeZone, TOTAL)),
  define('from_utc_timestamp', "What a zone's clocks show when those of UTC show the timestamp.",
    { "from_utc_timestamp('2024-07-01 12:00', 'America/New_York')": '2024-07-01 08:00:00' },
    castingSited([TIMESTAMP, TEXT], TIMESTAMP, converted((convert) => (time, zone) => convert('UTC', zone, time)))),
  define('to_utc_timestamp', "What the clocks of UTC show when a zone's show the timestamp.",
    { "to_utc_timestamp('2024-07-01 12:00', '+05:30')": '2024-07-01 06:30:00' },
    castingSited([TIMESTAMP, TEXT], TIMESTAMP, converted((convert) => (time, zone) => convert(zone, 'UTC', time)))),
  define('convert_timezone', "A timestamp of the first zone, or else of the session's, on the clocks of the other.",
    { "convert_timezone('Asia/Tokyo', 'Europe/London', '2024-07-01 12:00')": '2024-07-01 04:00:00' },
    castingSited([TEXT, TEXT, TIMESTAMP], TIMESTAMP, converting),
    castingSited([TEXT, TIMESTAMP], TIMESTAMP, converted((convert) => (zone, time) => convert(undefined, zone, time)))),
  define('timestamp_seconds', 'The instant so many seconds after 1970 began.', { 'timestamp_seconds(90.5)': '1970-01-01 00:01:30.5+00' },
    fromCount('timestamptz', 0)),
  define('timestamp_millis', 'The same for milliseconds.', { 'timestamp_millis(1500)': '1970-01-01 00:00:01.5+00' }, fromCount('timestamptz', 3)),
  define('timestamp_micros', 'The same for microseconds.', { 'timestamp_micros(-1)': '1969-12-31 23:59:59.999999+00' }, fromCount('timestamptz', 6)),
  define('unix_seconds', 'The whole seconds since 1970.', { "unix_seconds('1970-01-01 00:01:30.5')": '90' }, sinceEpoch(1_000_000n)),
  define('unix_millis', 'The whole milliseconds since 1970.', { "unix_millis('1970-01-01 00:01:30.5')": '90500' }, sinceEpoch(1000n)),
  define('unix_micros', 'The microseconds since 1970.', { "unix_micros('1970-01-01 00:00:02')": '2000000' }, sinceEpoch(1n)),
  define('unix_date', 'The days since 1970.', { "unix_date('1970-02-01')": '31' }, casting([DATE], INT4, finiteDate)),
  define('date_from_unix_date', 'The date so many days after 1970 began.', { 'date_from_unix_date(31)': '1970-02-01' }, casting([INT4], DATE, checkDate)),
  define('time_from_seconds', 'The time so many seconds after midnight.', { 'time_from_seconds(3723.5)': '01:02:03.5' }, fromCount('time', 0)),
  define('time_from_millis', 'The same for milliseconds.', { 'time_from_millis(61000)': '00:01:01' }, fromCount('time', 3)),
  define('time_from_micros', 'The same for microseconds.', { 'time_from_micros(250)': '00:00:00.00025' }, fromCount('time', 6)),
  define('time_to_seconds', 'The seconds since midnight.', { "time_to_seconds('01:02:03.5')": '3723.500000' },
    casting([TIME], numeric(14, 6), (time) => time)),
  define('time_to_millis', 'The whole milliseconds since midnight.', { "time_to_millis('00:01:01')": '61000' }, casting([TIME], INT8, (time) => time / 1000n)),
  define('time_to_micros', 'The microseconds since midnight.', { "time_to_micros('00:00:02')": '2000000' }, casting([TIME], INT8, (time) => time)),
  define('make_timestamp', 'A timestamp from a date and a time. With a zone last, here or after the six fields, an instant.',
    { "make_timestamp(date '2024-07-01', time '09:00', 'Asia/Tokyo')": '2024-07-01 00:00:00+00' }, ...[...ofDate, ...zoned].map(lastResort)),
  define('make_timestamp_ntz', 'A timestamp with no zone, from six fields or from a date and a time.',
    { 'make_timestamp_ntz(2024, 7, 1, 9, 0, 1.5)': '2024-07-01 09:00:01.5' }, ...local),
  define('make_timestamp_ltz', "An instant from the same, in the session's zone or a given one.",
    { "make_timestamp_ltz(2024, 7, 1, 9, 0, 0, '+02:00')": '2024-07-01 07:00:00+00' }, ...instants),
  define('try_make_timestamp', 'Like `make_timestamp`; NULL for fields out of range.', { 'try_make_timestamp(2023, 2, 29, 0, 0, 0)': null },
    ...[...local, ...zoned].map(orNull)),
  define('try_make_timestamp_ntz', 'Like `make_timestamp_ntz`; NULL for fields out of range.',
    { 'try_make_timestamp_ntz(2023, 2, 28, 25, 0, 0)': null }, ...local.map(orNull)),
  define('try_make_timestamp_ltz', 'Like `make_timestamp_ltz`; NULL for fields out of range.',
    { 'try_make_timestamp_ltz(2023, 0, 1, 0, 0, 0)': null }, ...instants.map(orNull)),
  define('try_make_interval', 'Like `make_interval`; NULL on overflow.', { 'try_make_interval(200000000)': null },
    ...overloadsNamed('make_interval', DATE_MAKING).map(orNull)),
  define('make_ym_interval', 'An interval from years and months.', { 'make_ym_interval(3, 4)': '3 years 4 mons' },
    ...withOptional<Parameter>([], 'int4', 'int4').map((params) => plain(params, INTERVAL, intervalOf))),
  define('make_dt_interval', 'An interval from days, hours, minutes and seconds.', { 'make_dt_interval(3, 4, 5)': '3 days 04:05:00' },
    ...withOptional<Parameter>([], ...FIELDS.slice(2)).map((params) => plain(params, INTERVAL, (...parts) => intervalOf(0, 0, 0, ...parts)))),
);
