// Writes timestamps by a constant template: that of `to_char`, or the Java pattern of `date_format`.
import { writeByJavaPattern } from '../../../catalog/functions/spark/java-pattern-writing.js';
import { parseJavaPattern, type PatternPart } from '../../../catalog/functions/spark/java-pattern.js';
import { parseDateTemplate, type TemplatePart } from '../../../catalog/functions/templates/date-template.js';
import { writeMoment } from '../../../catalog/functions/templates/date-writing.js';
import { NO_ZONE } from '../../../catalog/functions/time/moments.js';
import { TIMESTAMP } from '../../../catalog/types/type.js';
import { withPattern } from './constant-arguments.js';
import { type Scalar, sliceBetween } from '../expressions/scalar.js';
import { add, constant, div, load, mul, rem, toI32 } from '../wasm/code.js';
import type { Local } from '../wasm/function-builder.js';
import { dateField, type DateField } from './date-fields.js';
import { localTime, MICROS, ordinaryMoment } from './dates.js';
import { type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

/** A table's entry is a text, with its length in the last byte. */
const ENTRY_BYTES = 16;
const MAX_PIECES = 64;

const midnight = (year: number, month: number, day: number): bigint => BigInt(Date.UTC(year, month - 1, day)) * 1000n;

/** The fields with few values: the least, how many, and a moment at which each holds. 2001 began on a Monday. */
const SMALL_FIELDS = {
  month: [1, 12, (value: number) => midnight(2001, value, 1)],
  day: [1, 31, (value: number) => midnight(2001, 1, value)],
  isodow: [1, 7, (value: number) => midnight(2001, 1, value)],
  week: [1, 53, (value: number) => midnight(2004, 1, 7 * value - 6)],
  doy: [1, 366, (value: number) => midnight(2000, 1, value)],
  hour: [0, 24, (value: number) => BigInt(value) * MICROS.hour],
  minute: [0, 60, (value: number) => BigInt(value) * MICROS.minute],
  second: [0, 60, (value: number) => BigInt(value) * MICROS.second],
} as const;
type SmallField = keyof typeof SMALL_FIELDS;

type Piece =
  | string
  /** What the body writes for each value of a field. */
  | { readonly field: SmallField; write(moment: bigint): string }
  /** The last digits of a year, or the first of a second's fraction. */
  | { readonly field: 'year' | 'isoyear' | 'microsecond'; readonly digits: number };

const fieldsByName = (names: Partial<Record<SmallField, string>>): Map<string, SmallField> =>
  new Map(
    Object.entries(names).flatMap(([field, list]) =>
      list.split(' ').map((name) => [name, field as SmallField] as const),
    ),
  );

// prettier-ignore
const TEMPLATE_FIELDS = fieldsByName({
  month: 'MM MON MONTH RM Q', day: 'DD W', isodow: 'DAY DY D ID', week: 'IW', doy: 'DDD WW',
  hour: 'HH HH12 HH24 AM PM A.M. P.M.', minute: 'MI', second: 'SS',
});
// prettier-ignore
const JAVA_FIELDS = fieldsByName({
  month: 'M L Q q', day: 'd F', isodow: 'E', doy: 'D', hour: 'H k K h a', minute: 'm', second: 's',
});

function ofTemplate(part: TemplatePart): Piece | undefined {
  if (typeof part === 'string') return part;
  const { name, isCompact, ordinal } = part;
  const field = TEMPLATE_FIELDS.get(name);
  if (field) return { field, write: (moment) => writeMoment(moment, [part], NO_ZONE) };
  if (isCompact || ordinal) return undefined;
  if (/^[IY]Y*$/.test(name)) return { field: name[0] === 'I' ? 'isoyear' : 'year', digits: name.length };
  const digits = name === 'MS' ? 3 : name === 'US' ? 6 : name.startsWith('FF') ? Number(name[2]) : 0;
  return digits > 0 ? { field: 'microsecond', digits } : undefined;
}

function ofJavaPattern(part: PatternPart): Piece | undefined {
  if (part.kind !== 'field') return part.kind === 'text' ? part.text : undefined;
  const { letter, count: digits } = part;
  const field = JAVA_FIELDS.get(letter);
  if (field) return { field, write: (moment) => writeByJavaPattern(moment, [part], NO_ZONE) };
  if (letter === 'y' && (digits === 2 || digits === 4)) return { field: 'year', digits };
  return letter === 'S' && digits <= 6 ? { field: 'microsecond', digits } : undefined;
}

function tableOf(field: SmallField, write: (moment: bigint) => string): Buffer {
  const [least, count, momentOf] = SMALL_FIELDS[field];
  const table = Buffer.alloc(ENTRY_BYTES * (least + count));
  for (let value = least; value < least + count; value++)
    table[ENTRY_BYTES * (value + 1) - 1] = table.write(write(momentOf(value)), ENTRY_BYTES * value);
  return table;
}

/** Writes at `end`, and moves that on. It may write an entry's bytes too many. */
function append(emitter: Emitter, piece: Piece, local: Scalar, end: Local): void {
  const { k, f } = emitter;
  if (typeof piece === 'string') {
    const bytes = Buffer.from(piece);
    for (let at = 0; at < bytes.length; at += 8)
      f.store('i64', end, at, Buffer.concat([bytes.subarray(at)], 8).readBigInt64LE());
    return f.set(end, add(end, bytes.length));
  }
  const value = f.let(toI32((dateField(piece.field, 'timestamp') as DateField)(emitter, local)));
  if ('write' in piece) {
    const table = k.addConstant(tableOf(piece.field, piece.write));
    const entry = f.let(
      add(k.constantsAddress, mul(piece.field === 'second' ? div(value, MICROS.second) : value, ENTRY_BYTES)),
    );
    for (const at of [0, 8]) f.store('i64', end, at, load('i64', entry, table + at));
    return f.set(end, add(end, load('u8', entry, table + ENTRY_BYTES - 1)));
  }
  const firstPower = (piece.field === 'microsecond' ? 6 : piece.digits) - 1;
  for (let at = 0; at < piece.digits; at++)
    f.store('u8', end, at, add(rem(div(value, 10 ** (firstPower - at)), 10), '0'.charCodeAt(0)));
  f.set(end, add(end, piece.digits));
}

const formatting =
  (piecesOf: (template: string) => (Piece | undefined)[]): Intrinsic =>
  (args, type) =>
    withPattern((_, template) => {
      const [moment] = args;
      const pieces = piecesOf(template);
      const isMoment = moment.type.kind === 'timestamp' || moment.type.kind === 'timestamptz';
      if (!isMoment || !template || pieces.length > MAX_PIECES || !pieces.every((piece) => piece !== undefined))
        return undefined;
      return (emitter) => {
        const { k, f } = emitter;
        const local = { type: TIMESTAMP, parts: [ordinaryMoment(emitter, localTime(emitter, moment))] };
        const room = Buffer.byteLength(template) + ENTRY_BYTES * pieces.length;
        const start = f.let(f.call('heapAllocate', 'i32', k.heap, constant('i32', room)));
        const end = f.let(start);
        for (const piece of pieces) append(emitter, piece, local, end);
        // Gives back the room that was not needed.
        f.store('i32', k.heap, 0, end);
        return [sliceBetween(start, end)];
      };
    })(args, type);

export const DATE_TEXT_INTRINSICS: Intrinsics = {
  ...synonyms(
    'to_char',
    ['timestamp,text', 'timestamptz,text'],
    formatting((template) => parseDateTemplate(template).map(ofTemplate)),
  ),
  'date_format(any,text)': formatting((pattern) => parseJavaPattern(pattern).map(ofJavaPattern)),
};
