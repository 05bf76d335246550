import { SqlError } from '../errors.js';
import { characterCount } from '../types/characters.js';
import { BOOLEAN, TEXT } from '../types/type.js';
import { define, family, type Overload, plain, rememberLast, sited } from './define.js';
import { lowerCase } from './letter-case.js';

/** V8 compiles no longer run of characters. */
const MAX_PIECE_LENGTH = 30_000;

const badEscape = (message: string, hint?: string): SqlError => new SqlError('22025', message, hint ? { hint } : {});

export function checkEscape(escape: string): void {
  if (characterCount(escape) > 1)
    throw badEscape('invalid escape string', 'Escape string must be empty or one character.');
}

/**
 * The pieces between `%` signs have fixed lengths, so taking the first place where each fits is never wrong, and
 * nothing backtracks.
 */
function compileLike(pattern: string): (text: string) => boolean {
  const sources = [''];
  for (const [token, escaped] of pattern.matchAll(/\\(.)|./gsu)) {
    if (token === '\\') throw badEscape('LIKE pattern must not end with escape character');
    if (token === '%') sources.push('');
    else sources[sources.length - 1] += token === '_' ? '.' : (escaped ?? token).replace(/[$(-+.?[-^{-}]/, '\\$&');
  }
  if (sources.some((source) => source.length > MAX_PIECE_LENGTH))
    throw new SqlError('54000', 'LIKE pattern is too long');
  sources[sources.length - 1] += '$';
  const pieces = sources.flatMap((source, i) =>
    source && (i === 0 || source !== '$') ? [new RegExp(source, i === 0 ? 'ysu' : 'gsu')] : [],
  );
  return (text) => {
    let from = 0;
    for (const piece of pieces) {
      piece.lastIndex = from;
      if (!piece.test(text)) return false;
      from = piece.lastIndex;
    }
    return true;
  };
}

const matching = (expected: boolean, fold = (text: string) => text): Overload =>
  sited(['text', 'text'], BOOLEAN, () => {
    const compiled = rememberLast((pattern) => compileLike(fold(pattern)));
    return (text, pattern) => compiled(pattern)(fold(text)) === expected;
  });

/** Rewrites a pattern so that backslash is its escape. */
function likeEscape(pattern: string, escape: string): string {
  checkEscape(escape);
  let isEscaped = false;
  return Array.from(pattern, (character) => {
    const wasEscaped = isEscaped;
    isEscaped = character === escape && !wasEscaped;
    if (isEscaped) return '\\';
    return character === '\\' && !wasEscaped ? '\\\\' : character;
  }).join('');
}

// prettier-ignore
export const LIKE = family(
  'LIKE',
  define('~~', 'LIKE: `%` matches any text, `_` one character, and backslash escapes.', { "'abc' LIKE 'a%'": 't' },
    matching(true)),
  define('~~*', 'ILIKE: LIKE without regard to case.', { "'ABC' ILIKE '_b_'": 't' }, matching(true, lowerCase)),
  define('!~~', 'NOT LIKE.', { "'abc' !~~ 'a%'": 'f' }, matching(false)),
  define('!~~*', 'NOT ILIKE.', { "'ABC' !~~* 'a%'": 'f' }, matching(false, lowerCase)),
  define('like_escape', 'Serves LIKE ... ESCAPE: the same pattern, with backslash as its escape.',
    { "'50%' LIKE '50#%' ESCAPE '#'": 't' },
    plain(['text', 'text'], TEXT, likeEscape)),
);
