import { type Json, parseJson } from '../../types/json/json.js';
import { fieldOf, isScalar, itemsOf, kindOf, unquote } from '../../types/json/scanner.js';
import { BOOLEAN } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, plain, rememberLast, sited, TOTAL } from '../define.js';
import { textArraysAt, textsOf } from './forms.js';

/** A jsonb's numbers have no exponent, so equal ones differ only in trailing zeros. */
function significant(number: string): string {
  if (!number.includes('.')) return `${number}.`;
  let end = number.length;
  while (number[end - 1] === '0') end--;
  return number.slice(0, end);
}

/** Reads only the parts of `text` that the pattern asks about. */
function holds(text: string, pattern: Json): boolean {
  if (kindOf(text) !== pattern.kind) return false;
  switch (pattern.kind) {
    case 'object':
      return pattern.entries.every(([key, value]) => {
        const part = fieldOf(text, key, 'only');
        return part !== undefined && holds(part, value);
      });
    case 'array': {
      const items = itemsOf(text) ?? [];
      return pattern.items.every((wanted) => items.some((item) => holds(item, wanted)));
    }
    case 'number':
      return significant(text) === significant(pattern.text);
    default:
      return text === pattern.text;
  }
}

/** At the top alone, an array also contains its scalars. */
function containment(): (text: string, pattern: string) => boolean {
  const parse = rememberLast(parseJson);
  return (text, pattern) =>
    holds(text, parse(kindOf(text) === 'array' && isScalar(pattern) ? `[${pattern}]` : pattern));
}

function hasKey(text: string, key: string): boolean {
  if (kindOf(text) === 'object') return fieldOf(text, key, 'only') !== undefined;
  return (itemsOf(text) ?? [text]).some((item) => kindOf(item) === 'string' && unquote(item) === key);
}

function hasKeys(quantifier: 'some' | 'every') {
  const body = (text: string, array: Value[]): boolean => {
    const keys = textsOf(array).filter((key) => key !== null);
    return keys[quantifier]((key) => hasKey(text, key));
  };
  return plain(['jsonb', 'array'], BOOLEAN, body, { ...TOTAL, ...textArraysAt(1) });
}

function containedBy(): (pattern: string, text: string) => boolean {
  const contains = containment();
  return (pattern, text) => contains(text, pattern);
}

const TAGGED = `'{"id": 7, "tags": ["a", "b"]}'::jsonb`;

// prettier-ignore
export const JSON_SEARCHING = family(
  'Searching jsonb',
  define('@>', 'Whether the left value contains the right one.', { [`${TAGGED} @> '{"tags": ["b"]}'`]: 't' },
    sited(['jsonb', 'jsonb'], BOOLEAN, containment)),
  define('<@', 'Whether the left value is contained in the right one.', { [`'{"id": 7.0}' <@ ${TAGGED}`]: 't' },
    sited(['jsonb', 'jsonb'], BOOLEAN, containedBy)),
  define('? jsonb_exists', 'Whether the text is a key of the object, or a string in the array.', { [`${TAGGED} ? 'a'`]: 'f' },
    plain(['jsonb', 'text'], BOOLEAN, hasKey, TOTAL)),
  define('?| jsonb_exists_any', 'Whether any of the texts is.', { [`${TAGGED} ?| ARRAY['id', 'z']`]: 't' }, hasKeys('some')),
  define('?& jsonb_exists_all', 'Whether all of the texts are.', { [`${TAGGED} ?& ARRAY['id', 'z']`]: 'f' }, hasKeys('every')),
);
