// Spark's extraction from text, where whatever is malformed or missing gives NULL.
import { SqlError } from '../../errors.js';
import { parseJson } from '../../types/json/json.js';
import { asText, fieldOf, isScalar, isWellFormed, itemAt, itemsOf, membersOf } from '../../types/json/scanner.js';
import { TEXT } from '../../types/type.js';
import { rememberLast } from '../define.js';
import type { Body, TableFunction } from '../definition.js';
import { compact } from './forms.js';

const EVERY_ITEM = Symbol('[*]');
type Step = string | number | typeof EVERY_ITEM;

const STEP = /\.([^.[]+)|\['([^']+)'\]|\[(\d+|\*)\]/gy;

export function parsePath(path: string): Step[] | undefined {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([written]) => written).join('')}` !== path) return undefined;
  return matches.map(([, dotted, quoted, index]) => dotted ?? quoted ?? (index === '*' ? EVERY_ITEM : Number(index)));
}

const compacted = (part: string): string => (isScalar(part) ? part : compact(parseJson(part)));
const listed = (parts: readonly string[]): string[] => (parts.length > 0 ? [`[${parts.join(',')}]`] : []);

/**
 * How matches are written. `bare` gives a string without its quotes. The first `[*]` gives a list unless it has one
 * match; later ones (`listed`) always do; and `[*][*]` merges nested arrays into one list (`flat`).
 */
type Style = 'bare' | 'listed' | 'flat';

function matchesIn(part: string, steps: readonly Step[], at: number, style: Style): string[] {
  const step = steps.at(at);
  if (step === undefined) {
    const items = style === 'flat' ? itemsOf(part) : undefined;
    if (items) return items.flatMap((item) => matchesIn(item, steps, at, style));
    return [style === 'bare' ? (asText(compacted(part)) ?? part) : compacted(part)];
  }
  if (typeof step === 'string') {
    const field = fieldOf(part, step, 'first');
    return field === undefined || field === 'null' ? [] : matchesIn(field, steps, at + 1, style);
  }
  const isBeforeEvery = steps[at + 1] === EVERY_ITEM;
  if (typeof step === 'number') {
    const item = itemAt(part, step);
    return item === undefined ? [] : matchesIn(item, steps, at + 1, isBeforeEvery ? 'listed' : style);
  }
  const inItems = (next: number, inner: Style) =>
    (itemsOf(part) ?? []).flatMap((item) => matchesIn(item, steps, next, inner));
  if (isBeforeEvery) return listed(inItems(at + 2, 'flat'));
  const matches = inItems(at + 1, style === 'flat' ? style : 'listed');
  return style !== 'listed' && matches.length === 1 ? matches : listed(matches);
}

/** Undefined where an SQL error is raised, as by an escape that no text can hold. */
export function unlessInvalid<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SqlError && error.code !== '0A000') return undefined;
    throw error;
  }
}

export function getJsonObject(): Body {
  const stepsOf = rememberLast(parsePath);
  return (text: string, path: string) => {
    const steps = stepsOf(path);
    // The search for a field checks the whole object on its way.
    if (!steps || (typeof steps[0] !== 'string' && !isWellFormed(text))) return null;
    return unlessInvalid(() => matchesIn(text.trim(), steps, 0, 'bare').at(0)) ?? null;
  };
}

function fieldsAsText(text: string | null, ...keys: (string | null)[]): (string | null)[] {
  const members = new Map<string | null, string>(unlessInvalid(() => membersOf(text ?? '')));
  return keys.map((key) => unlessInvalid(() => asText(compacted(members.get(key) ?? 'null'))) ?? null);
}

export const JSON_TUPLE: TableFunction = {
  name: 'json_tuple',
  params: ['text', 'text'],
  variadic: true,
  takesNulls: true,
  spreads: true,
  doc: "Spark's: one row of the named fields of an object, as text. Those that are missing are NULL.",
  examples: [[`(SELECT c1 FROM json_tuple('{"a": 1, "b": "x"}', 'a', 'b'))`, 'x']],
  columns: (args) => args.slice(1).map((_, i) => ({ name: `c${i}`, type: TEXT })),
  body:
    () =>
    (text, ...keys) => [fieldsAsText(text, ...keys)],
};
