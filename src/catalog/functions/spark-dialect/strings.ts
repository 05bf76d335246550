import { characterCount, sliceCharacters } from '../../types/characters.js';
import { BYTEA, INT4, type SqlType, TEXT } from '../../types/type.js';
import type { Present, Value } from '../../types/value.js';
import { firstArgumentType, plain, sited, TOTAL } from '../define.js';
import type { CallSite } from '../definition.js';
import { casting, withOptional } from '../spark/overloads.js';
import type { Meanings } from './define.js';
import { sparkFormatter } from './value-text.js';

const TEXT_OR_BYTES = ({ kind }: SqlType): SqlType => (kind === 'bytea' ? BYTEA : TEXT);

/** A start below 0 counts from the end, and 0 is as 1. */
function substring(whole: string | Uint8Array, start: number, length = Infinity): string | Uint8Array {
  const size = typeof whole === 'string' ? characterCount(whole) : whole.length;
  const from = start < 0 ? size + start : Math.max(start - 1, 0);
  const within = (place: number): number => Math.min(Math.max(place, 0), size);
  const [first, end] = [within(from), within(from + Math.max(length, 0))];
  return typeof whole === 'string' ? sliceCharacters(whole, first, end) : whole.subarray(first, end);
}

const capitalize = (text: string): string => text.toLowerCase().replace(/(?<=^| )./gu, (first) => first.toUpperCase());

/** Takes the elements of arrays among the other values. */
function joining({ argTypes, environment }: CallSite) {
  const parts = argTypes.slice(1).map((type) => {
    const format = sparkFormatter(type.kind === 'array' ? type.element : type, environment);
    return (value: Value): string[] =>
      (type.kind === 'array' ? ((value ?? []) as Value[]) : [value])
        .filter((item): item is Present => item !== null)
        .map(format);
  });
  return (separator: string | null, ...values: Value[]) =>
    separator === null ? null : values.flatMap((value, i) => parts[i](value)).join(separator);
}

export const STRING_MEANINGS: Meanings = {
  substring: withOptional([TEXT_OR_BYTES, INT4], INT4).map((wanted) =>
    casting(wanted, firstArgumentType, substring, TOTAL),
  ),
  left: [casting([TEXT_OR_BYTES, INT4], firstArgumentType, (whole, count) => substring(whole, 1, count), TOTAL)],
  right: [casting([TEXT, INT4], TEXT, (text, count) => (count > 0 ? substring(text, -count) : ''), TOTAL)],
  initcap: [plain(['text'], TEXT, capitalize, TOTAL)],
  concat_ws: [
    sited(['text'], TEXT, joining, { nulls: 'custom' }),
    sited(['text', 'any'], TEXT, joining, { nulls: 'custom', variadic: true }),
  ],
  text: [sited(['any'], TEXT, ({ argTypes, environment }) => sparkFormatter(argTypes[0], environment), TOTAL)],
};
