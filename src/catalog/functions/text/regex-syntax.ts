// PostgreSQL's regular expressions, rewritten for RE2, which matches in linear time.
import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { SqlError, unsupported } from '../../errors.js';
import { invalidArgument } from '../../types/errors.js';

type Library = typeof import('re2js');

let library: Library | undefined;

/** Loaded on first use, to keep the start of an executor short. */
const re2 = (): Library => (library ??= createRequire(import.meta.url)('re2js') as Library);

const badRegex = (reason: string): SqlError => new SqlError('2201B', `invalid regular expression: ${reason}`);

const ALPHANUMERIC = String.raw`\p{L}\p{Nd}`;
const SPACE = String.raw`\t-\r \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200a}\x{2028}\x{2029}\x{205f}\x{3000}`;

/** RE2's own classes hold ASCII alone. */
const CLASSES = new Map([
  ['[:alpha:]', String.raw`\p{L}`],
  ['[:upper:]', String.raw`\p{Lu}`],
  ['[:lower:]', String.raw`\p{Ll}`],
  ['[:alnum:]', ALPHANUMERIC],
  ['[:word:]', `${ALPHANUMERIC}_`],
  ['[:space:]', SPACE],
  ['\\w', `${ALPHANUMERIC}_`],
  ['\\s', SPACE],
]);

const ESCAPES = new Map(
  Object.entries({ m: '\\b', M: '\\b', y: '\\b', Y: '\\B', Z: '\\z', b: '\\x08', B: '\\\\', e: '\\x1b' }),
);

const ESCAPE = String.raw`\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|x[\da-fA-F]+|0[0-7]{0,2}|.?)`;
const BRACKET = String.raw`\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*(?:\]|\\?$)`;
const TOKEN = new RegExp(String.raw`${ESCAPE}|${BRACKET}|\(\?(?:#[^)]*\)|<?.?)|[*+?}]\?|.`, 'gsu');
const BRACKET_TOKEN = new RegExp(String.raw`${ESCAPE}|\[:\w+:\]|\[`, 'gsu');

const literal = (text: string): string => text.replace(/[!-/:-@[-^`{-~]/g, '\\$&');

function translateEscape(token: string): string {
  const rest = token.slice(1);
  if (/^[uUx]./.test(rest)) return `\\x{${rest.slice(1)}}`;
  if (/^[1-9]/.test(rest)) throw unsupported('a back reference in a regular expression');
  if (/^[0afnrtvdDwWsSA]/.test(rest)) return token;
  const known = ESCAPES.get(rest);
  if (!known && /^[a-z]?$/i.test(rest)) throw badRegex('invalid escape \\ sequence');
  return known ?? literal(rest);
}

function translateBracket(token: string, excludesNewline: boolean): string {
  const members = token
    .slice(1)
    .replace(
      BRACKET_TOKEN,
      (part) => CLASSES.get(part) ?? (part[0] === '\\' ? translateEscape(part) : part === '[' ? '\\[' : part),
    );
  if (!excludesNewline || !members.startsWith('^')) return `[${members}`;
  return `[^\\n${members.slice(1).replace(/^[-\]]/, '\\$&')}`;
}

interface Options {
  ignoresCase: boolean;
  /** Whether `.` and `[^...]` refuse a newline. */
  stopsAtNewline: boolean;
  /** Whether `^` and `$` match at a newline. */
  anchorsAtNewline: boolean;
  isExpanded: boolean;
  isLiteral: boolean;
}

const OPTION_LETTERS: Record<string, Partial<Options> | undefined> = {
  c: { ignoresCase: false },
  i: { ignoresCase: true },
  m: { stopsAtNewline: true, anchorsAtNewline: true },
  n: { stopsAtNewline: true, anchorsAtNewline: true },
  p: { stopsAtNewline: true, anchorsAtNewline: false },
  s: { stopsAtNewline: false, anchorsAtNewline: false },
  w: { stopsAtNewline: false, anchorsAtNewline: true },
  q: { isLiteral: true },
  t: { isExpanded: false },
  x: { isExpanded: true },
};

function readOptions(letters: string): Partial<Options> {
  const options = [...letters].map((letter) => {
    if (letter === 'b' || letter === 'e') throw unsupported(`regular expression option "${letter}"`);
    if (!OPTION_LETTERS[letter]) throw invalidArgument(`invalid regular expression option: "${letter}"`);
    return OPTION_LETTERS[letter];
  });
  return options.reduce((all, option) => ({ ...all, ...option }), {});
}

function translateToken(token: string, options: Partial<Options>): string {
  if (token[0] === '[') return translateBracket(token, options.stopsAtNewline ?? false);
  if (token[0] === '\\') {
    const members = CLASSES.get(token.toLowerCase());
    return members ? `[${token === token.toLowerCase() ? '' : '^'}${members}]` : translateEscape(token);
  }
  if (token.startsWith('(?#')) return '';
  if (/^\(\?<?[=!]/.test(token)) throw unsupported('lookahead or lookbehind in a regular expression');
  if (token.startsWith('(?') && token !== '(?:') throw badRegex('quantifier operand invalid');
  return token;
}

function withoutLayout(tokens: string[]): string[] {
  let isComment = false;
  return tokens.filter((token) => {
    isComment = token === '#' || (isComment && token !== '\n');
    return !isComment && !/^\s$/.test(token);
  });
}

const REASONS = new Map([
  ['missing closing )', 'parentheses () not balanced'],
  ['unexpected )', 'parentheses () not balanced'],
  ['missing closing ]', 'brackets [] not balanced'],
  ['missing argument to repetition operator', 'quantifier operand invalid'],
  ['invalid nested repetition operator', 'quantifier operand invalid'],
  ['invalid repeat count', 'invalid repetition count(s)'],
  ['invalid character class range', 'invalid character range'],
]);

/** `letters` are PostgreSQL's options, such as `i`. The pattern may begin with more of them, as in `(?i)`. */
export function compileRegex(pattern: string, letters: string): RE2JS {
  const [prefix, embedded] = /^(?:\*\*\*=|\(\?([a-z]+)\))?/.exec(
    letters.includes('q') ? '' : pattern,
  ) as RegExpExecArray;
  const options = readOptions(letters + (embedded ?? (prefix && 'q')));
  const rest = pattern.slice(prefix.length);
  const allTokens = options.isLiteral ? [] : (rest.match(TOKEN) ?? []);
  const tokens = options.isExpanded ? withoutLayout(allTokens) : allTokens;
  const source = options.isLiteral ? literal(rest) : tokens.map((token) => translateToken(token, options)).join('');
  const { RE2JS } = re2();
  const flags =
    (options.ignoresCase ? RE2JS.CASE_INSENSITIVE : 0) |
    (options.stopsAtNewline ? 0 : RE2JS.DOTALL) |
    (options.anchorsAtNewline ? RE2JS.MULTILINE : 0) |
    // POSIX takes the longest match, where Perl takes the first alternative. RE2 cannot mix that with lazy repeats.
    (tokens.some((token) => /^[*+?}]\?$/.test(token)) ? 0 : RE2JS.LONGEST_MATCH);
  return compile(source, flags);
}

/** RE2 reads Java's notation as it is, apart from what needs backtracking. */
export function compileJavaRegex(pattern: string): RE2JS {
  for (const [token] of pattern.matchAll(/\\Q.*?(?:\\E|$)|\\.|\[(?:\\.|[^\]\\])*\]?|\(\?<?[=!]/gs)) {
    if (token.startsWith('(')) throw unsupported('lookahead or lookbehind in a regular expression');
    if (/^\\[1-9k]/.test(token)) throw unsupported('a back reference in a regular expression');
    if (/^\[.*(\[|&&)/s.test(token.replace(/\\./gs, ''))) throw unsupported('a class within a character class');
  }
  return compile(
    pattern.replace(/\\(?:u([\da-fA-F]{4})|.)/gs, (escape, code) => (code ? `\\x{${code}}` : escape)),
    0,
  );
}

function compile(source: string, flags: number): RE2JS {
  const { RE2JS, RE2JSSyntaxException } = re2();
  try {
    return RE2JS.compile(source, flags);
  } catch (error) {
    if (!(error instanceof RE2JSSyntaxException)) throw error;
    throw badRegex(REASONS.get(error.getDescription()) ?? error.getDescription());
  }
}
