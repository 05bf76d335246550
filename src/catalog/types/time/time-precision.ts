// The `p` of `timestamp(p)`, `timestamptz(p)` and `time(p)`.
import { SqlError, unsupported } from '../../errors.js';
import { checkTimestamp, isFiniteTimestamp } from './calendar.js';
import { decimalsOf, innerTypes, isNested, type SqlType, withInnerTypes } from '../type.js';

const MAX_DECIMALS = 6;
/** PostgreSQL rounds a half away from its own epoch, the start of 2000. */
const POSTGRES_EPOCH = 946_684_800_000_000n;
const UNITS = Array.from({ length: MAX_DECIMALS }, (_, decimals) => 10n ** BigInt(MAX_DECIMALS - decimals));

type TimeKind = 'time' | 'timestamp' | 'timestamptz';

export const hasSeconds = (kind: string): kind is TimeKind =>
  kind === 'time' || kind === 'timestamp' || kind === 'timestamptz';

export function timeWithDecimals(kind: TimeKind, modifiers: readonly number[]): SqlType {
  if (modifiers.length > 1) throw new SqlError('22023', 'invalid type modifier');
  const [decimals] = modifiers;
  if (decimals >= 0) return { kind, decimals: Math.min(decimals, MAX_DECIMALS) };
  const name = kind === 'timestamptz' ? `TIMESTAMP(${decimals}) WITH TIME ZONE` : `${kind.toUpperCase()}(${decimals})`;
  throw new SqlError('22023', `${name} precision must not be negative`);
}

export const keptDecimals = (type: SqlType): number => decimalsOf(type) ?? MAX_DECIMALS;

export function roundSeconds(micros: bigint, type: SqlType): bigint {
  const unit = UNITS.at(keptDecimals(type));
  if (unit === undefined || !isFiniteTimestamp(micros)) return micros;
  const origin = type.kind === 'time' ? 0n : POSTGRES_EPOCH;
  const half = micros < origin ? -unit / 2n : unit / 2n;
  return checkTimestamp(((micros - origin + half) / unit) * unit + origin);
}

const declaresDecimals = (type: SqlType): boolean =>
  decimalsOf(type) !== undefined || innerTypes(type).some(declaresDecimals);

/** The type of what is computed from values of this type. It is the same object if it declares no decimals. */
export function withoutDecimals(type: SqlType): SqlType {
  if (!declaresDecimals(type)) return type;
  return isNested(type) ? withInnerTypes(type, innerTypes(type).map(withoutDecimals)) : { kind: type.kind as TimeKind };
}

/** For a schema that describes data from elsewhere, whose readers keep microseconds. */
export function refuseRounding(type: SqlType, place: string): void {
  innerTypes(type).forEach((inner) => refuseRounding(inner, place));
  if (keptDecimals(type) === MAX_DECIMALS) return;
  throw unsupported(`${type.kind}(${keptDecimals(type)}) in ${place}`, {
    hint: 'Declare it with no precision, and cast it in the query.',
  });
}
