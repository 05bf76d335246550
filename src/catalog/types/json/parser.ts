// JSON.parse rounds numbers, reorders keys and drops repeated ones. This keeps all three as written.
import { SqlError } from '../../errors.js';

export type JsonEntry = readonly [key: string, value: Json];

/** `text` is the value exactly as it was written, without the space around it. */
export type Json =
  | { readonly kind: 'null' | 'boolean' | 'number'; readonly text: string }
  | { readonly kind: 'string'; readonly text: string; readonly value: string }
  | { readonly kind: 'array'; readonly text: string; readonly items: readonly Json[] }
  | { readonly kind: 'object'; readonly text: string; readonly entries: readonly JsonEntry[] };

export const MAX_JSON_DEPTH = 1000;

/** A value that is neither a string nor a container. */
export const WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null/y;
const WORD_CHARACTER = /[\w\x80-\uffff]/;
const TOKEN = /[-\w\x80-\uffff][-+.\w\x80-\uffff]{0,60}|"[^"]{0,60}"?|[^]/y;
const LONE_SURROGATE = /\p{Surrogate}/u;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

const invalidJson = (detail: string): SqlError =>
  new SqlError('22P02', 'invalid input syntax for type json', { detail });

function unescaped(quoted: string): string {
  const value: string = JSON.parse(quoted);
  if (LONE_SURROGATE.test(value)) throw invalidJson('Unicode surrogates must come in pairs.');
  if (!value.includes('\0')) return value;
  throw new SqlError('22P05', 'unsupported Unicode escape sequence', {
    detail: '\\u0000 cannot be converted to text.',
  });
}

class JsonParser {
  private at = 0;

  constructor(
    private readonly source: string,
    private readonly unescape: (quoted: string) => string,
  ) {}

  document(): Json {
    const json = this.value(0);
    if (this.next() !== undefined) throw this.unexpected('end of input');
    return json;
  }

  /** Skips space, and shows the character after it. */
  private next(): string | undefined {
    let character = this.source[this.at];
    while (character === ' ' || character === '\n' || character === '\t' || character === '\r') {
      character = this.source[++this.at];
    }
    return character;
  }

  private take(character: string): boolean {
    const isThere = this.next() === character;
    if (isThere) this.at++;
    return isThere;
  }

  private value(depth: number): Json {
    const first = this.next();
    const start = this.at;
    if (first === '"') {
      const value = this.string();
      return { kind: 'string', text: this.source.slice(start, this.at), value };
    }
    if (first !== '[' && first !== '{') return this.word();
    if (depth === MAX_JSON_DEPTH) {
      throw new SqlError('54001', `JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
    }
    if (first === '[') {
      const items = this.list(']', () => this.value(depth + 1));
      return { kind: 'array', text: this.source.slice(start, this.at), items };
    }
    const entries = this.list('}', () => this.entry(depth + 1));
    return { kind: 'object', text: this.source.slice(start, this.at), entries };
  }

  private list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    this.at++;
    if (this.take(close)) return items;
    do items.push(item());
    while (this.take(','));
    if (!this.take(close)) throw this.unexpected(`"," or "${close}"`);
    return items;
  }

  private entry(depth: number): JsonEntry {
    if (this.next() !== '"') throw this.unexpected('string');
    const key = this.string();
    if (!this.take(':')) throw this.unexpected('":"');
    return [key, this.value(depth)];
  }

  private word(): Json {
    WORD.lastIndex = this.at;
    if (!WORD.test(this.source) || WORD_CHARACTER.test(this.source.charAt(WORD.lastIndex))) {
      throw this.unexpected('JSON value');
    }
    const text = this.source.slice(this.at, WORD.lastIndex);
    this.at = WORD.lastIndex;
    return { kind: text === 'null' ? 'null' : text === 'true' || text === 'false' ? 'boolean' : 'number', text };
  }

  private string(): string {
    const { source, at: start } = this;
    let hasEscapes = false;
    let at = start + 1;
    for (let code; (code = source.charCodeAt(at)) !== QUOTE; at++) {
      if (at >= source.length) throw invalidJson('The input string ended unexpectedly.');
      if (code < 0x20) {
        throw invalidJson(`Character with value 0x${code.toString(16).padStart(2, '0')} must be escaped.`);
      }
      if (code !== BACKSLASH) continue;
      hasEscapes = true;
      if (!/^(["\\/bfnrt]|u[\da-fA-F]{4})/.test(source.slice(++at, at + 5))) {
        throw invalidJson(`Escape sequence "\\${source.charAt(at)}" is invalid.`);
      }
    }
    this.at = at + 1;
    return hasEscapes ? this.unescape(source.slice(start, at + 1)) : source.slice(start + 1, at);
  }

  private unexpected(wanted: string): SqlError {
    TOKEN.lastIndex = this.at;
    const token = TOKEN.exec(this.source);
    return invalidJson(token ? `Expected ${wanted}, but found "${token[0]}".` : 'The input string ended unexpectedly.');
  }
}

export const parseJson = (text: string): Json => new JsonParser(text, unescaped).document();

/** Also takes the escapes that no text can hold: that of the zero character, and halves of surrogate pairs. */
export const parseAnyJson = (text: string): Json => new JsonParser(text, JSON.parse).document();
