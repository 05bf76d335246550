// Finds the parts of a JSON text without building a tree. A part is the text of a value, with no space around it.
import { type Json, MAX_JSON_DEPTH, parseJson, WORD } from './parser.js';

export type Member = readonly [key: string, value: string];

const MALFORMED = -1;
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_ARRAY, OPEN_OBJECT] = [0x22, 0x5c, 0x2c, 0x3a, 0x5b, 0x7b];
/** From the code of an opening bracket or brace to that of the closing one. */
const TO_CLOSER = 2;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

const endOfMatch = (pattern: RegExp, text: string, at: number): number => {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : MALFORMED;
};

function skipSpace(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code !== 0x20 && code !== 0x0a && code !== 0x09 && code !== 0x0d) break;
  }
  return at;
}

function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    if (code < 0x20 || (code === BACKSLASH && endOfMatch(ESCAPE, text, at++) === MALFORMED)) break;
  }
  return MALFORMED;
}

/** The key's places are those of its quotes, and are 0 in an array. Returns true to stop. */
type Visitor = (start: number, end: number, keyStart: number, keyEnd: number) => boolean | void;

function endOfContainer(text: string, open: number, depth: number, visit?: Visitor): number {
  const opener = text.charCodeAt(open);
  let at = skipSpace(text, open + 1);
  if (depth === MAX_JSON_DEPTH) return MALFORMED;
  if (text.charCodeAt(at) === opener + TO_CLOSER) return at + 1;
  for (;;) {
    let keyStart = 0;
    let keyEnd = 0;
    if (opener === OPEN_OBJECT) {
      keyStart = at;
      if (text.charCodeAt(at) !== QUOTE || (keyEnd = endOfString(text, at)) === MALFORMED) return MALFORMED;
      at = skipSpace(text, keyEnd);
      if (text.charCodeAt(at) !== COLON) return MALFORMED;
      at = skipSpace(text, at + 1);
    }
    const end = endOfValue(text, at, depth + 1);
    if (end === MALFORMED || visit?.(at, end, keyStart, keyEnd)) return end;
    at = skipSpace(text, end);
    if (text.charCodeAt(at) !== COMMA) return text.charCodeAt(at) === opener + TO_CLOSER ? at + 1 : MALFORMED;
    at = skipSpace(text, at + 1);
  }
}

function endOfValue(text: string, at: number, depth: number): number {
  const first = text.charCodeAt(at);
  if (first === QUOTE) return endOfString(text, at);
  return first === OPEN_ARRAY || first === OPEN_OBJECT ? endOfContainer(text, at, depth) : endOfMatch(WORD, text, at);
}

/** False if the text is not of that kind, or is malformed before the visitor stops. */
function visitChildren(text: string, opener: number, visit: Visitor): boolean {
  const open = skipSpace(text, 0);
  return text.charCodeAt(open) === opener && endOfContainer(text, open, 0, visit) !== MALFORMED;
}

export function isWellFormed(text: string): boolean {
  const end = endOfValue(text, skipSpace(text, 0), 0);
  return end !== MALFORMED && skipSpace(text, end) === text.length;
}

const KINDS: Partial<Record<string, Json['kind']>> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
};

export const kindOf = (text: string): Json['kind'] => KINDS[text[skipSpace(text, 0)]] ?? 'number';
export const isScalar = (text: string): boolean => kindOf(text) !== 'object' && kindOf(text) !== 'array';

export const unquote = (quoted: string): string =>
  quoted.includes('\\') ? (parseJson(quoted) as Json & { kind: 'string' }).value : quoted.slice(1, -1);

/** A part as SQL text: a string loses its quotes, and null is NULL. */
export const asText = (part: string): string | null =>
  part.charCodeAt(0) === QUOTE ? unquote(part) : part === 'null' ? null : part;

/** Which value of a repeated key counts. `only` says that none is repeated, so the rest need not be read. */
type Repeats = 'first' | 'last' | 'only';

/** Undefined also if the text is no object, or a malformed one. */
export function fieldOf(text: string, key: string, repeats: Repeats): string | undefined {
  const hasEscapes = text.includes('\\');
  let part: string | undefined;
  const isObject = visitChildren(text, OPEN_OBJECT, (start, end, keyStart, keyEnd) => {
    const spare = keyEnd - keyStart - 2 - key.length;
    if (spare < 0 || (repeats === 'first' && part !== undefined)) return false;
    const matches = hasEscapes
      ? unquote(text.slice(keyStart, keyEnd)) === key
      : spare === 0 && text.startsWith(key, keyStart + 1);
    if (matches) part = text.slice(start, end);
    return matches && repeats === 'only';
  });
  return isObject ? part : undefined;
}

/** A negative index counts from the end. */
export function itemAt(text: string, index: number): string | undefined {
  if (index < 0) return itemsOf(text)?.at(index);
  let [part, passed]: [string | undefined, number] = [undefined, 0];
  visitChildren(text, OPEN_ARRAY, (start, end) => {
    if (passed++ === index) part = text.slice(start, end);
    return part !== undefined;
  });
  return part;
}

export function itemsOf(text: string): string[] | undefined {
  const items: string[] = [];
  return visitChildren(text, OPEN_ARRAY, (start, end) => void items.push(text.slice(start, end))) ? items : undefined;
}

export function membersOf(text: string): Member[] | undefined {
  const members: Member[] = [];
  const add: Visitor = (start, end, keyStart, keyEnd) =>
    void members.push([unquote(text.slice(keyStart, keyEnd)), text.slice(start, end)]);
  return visitChildren(text, OPEN_OBJECT, add) ? members : undefined;
}
