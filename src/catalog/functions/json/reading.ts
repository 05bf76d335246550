import { invalidArgument } from '../../types/errors.js';
import { type Json, parseJson, quoteJson } from '../../types/json/json.js';
import { asText, fieldOf, isScalar, isWellFormed, itemAt, itemsOf, kindOf } from '../../types/json/scanner.js';
import { INT4, isText, JSON_TYPE, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, OR_NULL, type Overload, plain, sited, TOTAL } from '../define.js';
import type { Signature } from '../definition.js';
import { forBoth, indexIn, JSON_KINDS, type JsonKind, textArraysAt, textsOf } from './forms.js';

const field = (kind: JsonKind, text: string, key: string) => fieldOf(text, key, kind === 'json' ? 'last' : 'only');

/** PostgreSQL keeps a jsonb scalar as an array of one, and lets that show here. */
const item = (kind: JsonKind, text: string, index: number) =>
  kind === 'jsonb' && isScalar(text) ? [text].at(index) : itemAt(text, index);

function follow(kind: JsonKind, text: string, path: readonly (string | null)[]): string | undefined {
  let part: string | undefined = text.trim();
  for (const step of path) {
    if (step === null || part === undefined) return undefined;
    const index: number | undefined = part.startsWith('[') ? indexIn(step) : undefined;
    part = index === undefined ? field(kind, part, step) : itemAt(part, index);
  }
  return part;
}

type Result = 'json' | 'text';

function extractor<Step>(
  kind: JsonKind,
  param: Signature['params'][number],
  result: Result,
  find: (text: string, ...steps: Step[]) => string | undefined,
  traits: Partial<Overload> = {},
): Overload {
  const body = (text: string, ...steps: Step[]): Value => {
    const part = find(text, ...steps);
    return part === undefined ? null : result === 'text' ? asText(part) : part;
  };
  // Only a json can hold an escape that no text can.
  return plain([kind, param], result === 'text' ? TEXT : { kind }, body, {
    ...OR_NULL,
    ...(kind === 'jsonb' && TOTAL),
    ...traits,
  });
}

const children = (result: Result): Overload[] =>
  JSON_KINDS.flatMap((kind) => [
    extractor(kind, 'text', result, (text, key: string) => field(kind, text, key)),
    extractor(kind, 'int4', result, (text, index: number) => item(kind, text, index)),
  ]);

const byPathArray = (result: Result): Overload[] =>
  JSON_KINDS.map((kind) =>
    extractor(kind, 'array', result, (text, path: Value[]) => follow(kind, text, textsOf(path)), textArraysAt(1)),
  );

const bySteps = (kind: JsonKind, result: Result): Overload =>
  extractor(kind, 'text', result, (text, ...path: string[]) => follow(kind, text, path), { variadic: true });

function arrayLength(text: string): number {
  const items = itemsOf(text);
  if (!items) throw invalidArgument(`cannot get array length of a ${isScalar(text) ? 'scalar' : 'non-array'}`);
  return items.length;
}

const sparkArrayLength = (text: string): number | null => (isWellFormed(text) ? (itemsOf(text)?.length ?? null) : null);

/** An overload for text would take quoted literals too, which are PostgreSQL's to read as json. */
const lengthOfJsonOrText = sited(
  ['any'],
  INT4,
  ({ argTypes }) => (isText(argTypes[0]) ? sparkArrayLength : arrayLength),
  {
    ...OR_NULL,
    argumentTypes: ([{ type }]) => [isText(type) ? TEXT : JSON_TYPE],
  },
);

function pretty(json: Json, margin = '\n'): string {
  const inner = `${margin}    `;
  if (json.kind === 'array') return `[${json.items.map((each) => inner + pretty(each, inner)).join(',')}${margin}]`;
  if (json.kind !== 'object') return json.text;
  return `{${json.entries.map(([key, value]) => `${inner}${quoteJson(key)}: ${pretty(value, inner)}`).join(',')}${margin}}`;
}

const NESTED = `'{"a": ["x", {"b": 1}]}'`;

// prettier-ignore
export const JSON_READING = family(
  'Reading JSON',
  define('->', 'The field of an object, or the item of an array, counted from 0 or back from -1.',
    { [`${NESTED}::json -> 'a' -> 0`]: '"x"', [`${NESTED}::jsonb -> 'z'`]: null }, ...children('json')),
  define('->>', 'The same as text.', { [`${NESTED}::jsonb -> 'a' ->> -2`]: 'x' }, ...children('text')),
  define('#>', 'The value at a path of fields and indexes.', { [`${NESTED}::json #> '{a,1}'`]: '{"b": 1}' }, ...byPathArray('json')),
  define('#>>', 'The same as text.', { [`${NESTED}::jsonb #>> '{a,0}'`]: 'x' }, ...byPathArray('text')),
  forBoth((kind) => [
    ...define(`${kind}_extract_path`, 'As `#>`.', { [`${kind}_extract_path(${NESTED}, 'a', '0')`]: '"x"' }, bySteps(kind, 'json')),
    ...define(`${kind}_extract_path_text`, 'As `#>>`.', { [`${kind}_extract_path_text(${NESTED}, 'a', '0')`]: 'x' }, bySteps(kind, 'text')),
    ...define(`${kind}_typeof`, 'One of object, array, string, number, boolean and null.', { [`${kind}_typeof('-1.5')`]: 'number' },
      plain([kind], TEXT, kindOf, TOTAL)),
  ]),
  define('json_array_length', 'The number of items. As in Spark it also takes text, and then gives NULL unless that is a JSON array.',
    { "json_array_length('[1, [2, 3]]')": '2', "json_array_length('[1, 2'::text)": null }, lengthOfJsonOrText),
  define('jsonb_array_length', 'The number of items.', { "jsonb_array_length('[]')": '0' }, plain(['jsonb'], INT4, arrayLength)),
  define('jsonb_pretty', 'Indented text.', { "replace(jsonb_pretty('[1, 2]'), chr(10), '/')": '[/    1,/    2/]' },
    plain(['jsonb'], TEXT, (text) => pretty(parseJson(text)))),
);
