// The scalar functions that both dialects have, in Spark's meaning. Most are put in terms of others, which keeps their
// generated code. The rest have bodies of their own, in catalog/functions/dialect/.
import type { FuncCall } from 'libpg-query';
import { scalarById } from '../../../catalog/functions/registry.js';
import {
  BYTEA,
  DATE,
  FLOAT8,
  INT4,
  INT8,
  isFloat,
  isInteger,
  isText,
  numeric,
  TEXT,
  TIMESTAMPTZ,
} from '../../../catalog/types/type.js';
import { cast, type Expr, literal } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { callOf } from '../expressions/calls.js';
import { convert, isConstant, isUnknown, orText, valueOf } from '../expressions/coerce.js';
import { callNamed, callSparkBody, quoted } from './build.js';
import { isPlainNumber } from './casts.js';
import { sparkSchemaName } from './catalog-names.js';

/** Undefined leaves the call to Spark's own body, if there is one, and else to PostgreSQL's function. */
type Meaning = (binding: Binding, args: readonly Expr[], name: string) => Expr | undefined;

/** `pg_catalog.f(x)` asks for PostgreSQL's function, unless the grammar wrote it. */
export const takesSparkMeaning = ({ funcname = [], funcformat }: FuncCall, { dialect }: Binding): boolean =>
  dialect === 'spark' && (funcname.length === 1 || funcformat === 'COERCE_SQL_SYNTAX');

const isTextual = (value: Expr): boolean => isUnknown(value) || isText(value.type);
const isAtLeast = (value: Expr, least: number): boolean =>
  value.kind === 'literal' && typeof value.value === 'number' && value.value >= least;

const synonymOf =
  (name: string): Meaning =>
  (binding, args) =>
    callNamed(binding, name, ...args);

/** NULL if any part is. */
export function concatenate(binding: Binding, parts: readonly Expr[]): Expr | undefined {
  if (parts.length === 0) return literal('', TEXT);
  if (parts.some(({ type }) => type.kind === 'jsonb')) return undefined;
  if (parts.some(({ type }) => type.kind === 'array')) return callSparkBody(binding, 'concat', ...parts);
  const type = parts.every((part) => part.type.kind === 'bytea') ? BYTEA : TEXT;
  return parts
    .map((part) => convert(binding, part, type))
    .reduce((left, right) => callNamed(binding, '||', left, right));
}

const substring: Meaning = (binding, args, name) => {
  const [text, start, ...length] = args;
  const isAlike = start && isTextual(text) && isAtLeast(start, 1) && length.every((each) => isAtLeast(each, 0));
  return isAlike ? callNamed(binding, name, ...args) : callSparkBody(binding, 'substring', ...args);
};

const edge: Meaning = (binding, args, name) =>
  args.length === 2 && isTextual(args[0]) && isAtLeast(args[1], 0) ? callNamed(binding, name, ...args) : undefined;

const round: Meaning = (binding, [value, digits = literal(0, INT4), ...more]) => {
  if (!value || more.length > 0 || value.type.kind === 'numeric') return undefined;
  if (!isInteger(value.type))
    return callOf(binding, scalarById('round(float8,int4)'), [convert(binding, value, FLOAT8), digits]);
  return isAtLeast(digits, 0) ? value : cast(callNamed(binding, 'round', value, digits), value.type);
};

const whole: Meaning = (binding, args, name) => {
  if (args.length !== 1) return undefined;
  if (isInteger(args[0].type)) return cast(args[0], INT8);
  return isFloat(args[0].type) || isTextual(args[0])
    ? cast(callNamed(binding, name, convert(binding, args[0], FLOAT8)), INT8)
    : undefined;
};

const FIELD_SYNONYMS = new Map(
  Object.entries({
    dayofweek: 'dow',
    dayofweek_iso: 'isodow',
    dow_iso: 'isodow',
    yearofweek: 'isoyear',
  }),
);
const WITH_FRACTION = /^(s|secs?|seconds?)$/;
/** Spark lacks these, so they stay as they are. */
const POSTGRES_FIELDS = /^(epoch|julian|mi(cro|lli)|[mu]s)/;

const extract: Meaning = (binding, [field, source, ...more], name) => {
  if (!source || more.length > 0) return undefined;
  if (!isConstant(field)) throw binding.refusal(`in Spark's dialect, a field of ${name} that is not constant`, field);
  const written = valueOf(binding, orText(binding, field));
  if (written === null) return literal(null, INT4);
  const unit = FIELD_SYNONYMS.get(String(written).toLowerCase()) ?? String(written).toLowerCase();
  const moment = isTextual(source) ? convert(binding, source, TIMESTAMPTZ) : source;
  if (unit === 'dow') return callNamed(binding, 'dayofweek', moment);
  const isClockOfDate = moment.type.kind === 'date' && (WITH_FRACTION.test(unit) || /^(h|m$|min)/.test(unit));
  const value = callNamed(binding, 'extract', quoted(unit), isClockOfDate ? cast(moment, TIMESTAMPTZ) : moment);
  return POSTGRES_FIELDS.test(unit) ? value : cast(value, WITH_FRACTION.test(unit) ? numeric(8, 6) : INT4);
};

const toDate: Meaning = (binding, args) => {
  if (args.length !== 2) return undefined;
  if (isPlainNumber(args[0].type)) return toDate(binding, [convert(binding, args[0], TEXT), args[1]], 'to_date');
  return cast(
    isTextual(args[0]) ? callNamed(binding, 'to_timestamp_ltz', ...args) : callNamed(binding, 'to_date', args[0]),
    DATE,
  );
};

const toTimestamp: Meaning = (binding, args) => {
  if (args.length === 0 || isPlainNumber(args[0].type)) return undefined;
  return callNamed(binding, 'to_timestamp_ltz', ...(isTextual(args[0]) ? args : args.slice(0, 1)));
};

const toChar: Meaning = (binding, args) => {
  if (args.length !== 2) return undefined;
  const isMoment = ['date', 'time', 'timestamp', 'timestamptz'].includes(args[0].type.kind);
  if (isMoment) return callNamed(binding, 'date_format', ...args);
  return callSparkBody(
    binding,
    'to_char',
    isFloat(args[0].type) ? convert(binding, args[0], numeric(30, 15)) : args[0],
    args[1],
  );
};

const encode: Meaning = (binding, args) =>
  args.length === 2 && isTextual(args[0]) ? callOf(binding, scalarById('encode(text,text)'), args) : undefined;

const decode: Meaning = (binding, args) =>
  args.length === 2
    ? callOf(binding, scalarById('decode(bytea,text)'), [
        isTextual(args[0]) ? (encode(binding, [args[0], quoted('UTF-8')], 'encode') as Expr) : args[0],
        args[1],
      ])
    : undefined;

const currentSchema: Meaning = ({ environment: { schema } }, args) =>
  args.length === 0 ? literal(schema && sparkSchemaName(schema), TEXT) : undefined;

const MEANINGS = new Map(
  Object.entries<Meaning>({
    cardinality: synonymOf('size'),
    'ceil ceiling floor': whole,
    chr: synonymOf('char'),
    concat: concatenate,
    'current_database current_schema': currentSchema,
    'date_part extract': extract,
    decode,
    encode,
    'left right': edge,
    make_timestamp: synonymOf('make_timestamp_ltz'),
    regexp_like: synonymOf('rlike'),
    round,
    'substr substring': substring,
    'to_char to_varchar': toChar,
    to_date: toDate,
    to_timestamp: toTimestamp,
  }).flatMap(([names, meaning]) => names.split(' ').map((name) => [name, meaning] as const)),
);

/** Undefined where the function means the same in both dialects, or Spark has none for these arguments. */
export const bindSparkCall = (binding: Binding, name: string, args: readonly Expr[]): Expr | undefined =>
  MEANINGS.get(name)?.(binding, args, name) ?? callSparkBody(binding, name, ...args);
