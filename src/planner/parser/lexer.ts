import type { Dialect } from '../../catalog/dialect.js';
import { foldName } from '../../catalog/identifiers.js';
import { DialectTracker } from './dialect-tracker.js';
import { sparkStringValue } from './spark-strings.js';

type TokenKind = 'word' | 'quoted' | 'backticked' | 'string' | 'number' | 'operator' | 'punctuation' | 'hint';

/** `start` and `end` index the user's text. */
export interface Token {
  readonly kind: TokenKind;
  /** As written, except that a word is folded to lower case, and that one of Spark's strings is put as PostgreSQL's. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly dialect: Dialect;
  /** PostgreSQL's grammar must be given `text` in place of what was written. */
  readonly isRespelled?: true;
}

const SPACE = /[ \t\n\r\f\v]+|--[^\n\r]*/y;
const WORD = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y;
const NUMBER = /(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][-+]?\d+)?/y;
const OPERATOR = /::|<=>(?=[-+]*(?![-+*/<>=~!@#%^&|?]))|(?:(?!--|\/\*)[-+*/<>=~!@#%^&|?]){1,64}/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const STRING_CONTINUATION = /[ \t\f]*[\n\r]\s*'/y;
const QUOTES: Partial<Record<string, TokenKind>> = { "'": 'string', '"': 'quoted', '`': 'backticked' };

/** Where a match at `start` ends, or 0. */
function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Like the other ends below, it is -1 when the closing mark is missing. */
function quoteEnd(text: string, start: number, backslashEscapes: boolean): number {
  const quote = text[start];
  for (let i = start + 1; i < text.length; i++) {
    if (backslashEscapes && text[i] === '\\') i++;
    else if (text[i] === quote) {
      // A literal that goes on after a line break keeps its escapes.
      const continued = backslashEscapes ? matchEnd(STRING_CONTINUATION, text, i + 1) : 0;
      if (continued) i = continued - 1;
      else if (text[++i] !== quote) return i;
    }
  }
  return -1;
}

function commentEnd(text: string, start: number): number {
  let depth = 0;
  for (let i = start; i < text.length - 1; i++) {
    const step = text.startsWith('/*', i) ? 1 : text.startsWith('*/', i) ? -1 : 0;
    if (step === 0) continue;
    depth += step;
    if (depth === 0) return i + 2;
    i++;
  }
  return -1;
}

function dollarQuoteEnd(text: string, start: number, tagEnd: number): number {
  const close = text.indexOf(text.slice(start, tagEnd), tagEnd);
  return close < 0 ? -1 : close + tagEnd - start;
}

function scan(text: string, start: number): [kind: TokenKind | 'space', end: number] {
  const char = text[start];
  const quoted = QUOTES[char];
  if (quoted) return [quoted, quoteEnd(text, start, false)];
  if ((char === 'e' || char === 'E') && text[start + 1] === "'") return ['string', quoteEnd(text, start + 1, true)];
  if (text.startsWith('/*', start)) return [text[start + 2] === '+' ? 'hint' : 'space', commentEnd(text, start)];

  let end: number;
  if ((end = matchEnd(SPACE, text, start))) return ['space', end];
  if ((end = matchEnd(WORD, text, start))) return ['word', end];
  if ((end = matchEnd(NUMBER, text, start))) return ['number', end];
  if ((end = matchEnd(OPERATOR, text, start))) return ['operator', end];
  if ((end = matchEnd(DOLLAR_QUOTE, text, start))) return ['string', dollarQuoteEnd(text, start, end)];
  return ['punctuation', start + 1];
}

/** Where one of Spark's strings ends, or 0 if none begins here. */
function sparkStringEnd(text: string, start: number): number {
  const isRaw = text[start] === 'r' || text[start] === 'R';
  const open = isRaw ? start + 1 : start;
  if (text[open] !== "'" && text[open] !== '"') return 0;
  if (isRaw) return text.indexOf(text[open], open + 1) + 1 || -1;
  for (let i = open + 1; i < text.length; i++) {
    if (text[i] === '\\') i++;
    else if (text[i] === text[open] && text[++i] !== text[open]) return i;
  }
  return -1;
}

/** Never fails: an unclosed quote or comment becomes one last token, for the grammar to complain about. */
function tokensOf(text: string, tracker?: DialectTracker): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    const dialect = tracker?.current ?? 'postgres';
    const stringEnd = dialect === 'spark' ? sparkStringEnd(text, start) : 0;
    const [kind, end] = stringEnd ? (['string', stringEnd] as const) : scan(text, start);
    if (end < 0) return [...tokens, { kind: 'punctuation', text: text.slice(start), start, end: text.length, dialect }];
    if (kind !== 'space') {
      const written = text.slice(start, end);
      const token: Token = stringEnd
        ? { kind, text: quoteString(sparkStringValue(written)), start, end, dialect, isRespelled: true }
        : { kind, text: kind === 'word' ? foldName(written) : written, start, end, dialect };
      tokens.push(token);
      tracker?.pass(token);
    } else if (text[start] === '/') {
      tracker?.passComment(text.slice(start, end));
    }
    start = end;
  }
  return tokens;
}

/** It starts in the session's dialect, and follows marks and `SET spark.sql.dialect`. */
export const tokenize = (text: string, dialect: Dialect = 'postgres'): Token[] =>
  tokensOf(text, new DialectTracker(dialect));

/** For text that has been put into PostgreSQL's syntax, whatever marks are left in it. */
export const tokenizeEdited = (text: string): Token[] => tokensOf(text);

/** What is between a token's quotes. */
export function unquote({ text }: Token): string {
  const quote = text[0];
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}

export const isName = ({ kind }: Token): boolean => kind === 'word' || kind === 'quoted' || kind === 'backticked';
export const nameOf = (token: Token): string => (token.kind === 'word' ? token.text : unquote(token));
export const quoteString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The words that angle brackets follow. */
export const NESTED_TYPES = new Set(['array', 'struct', 'map']);
