import { SqlError } from '../../errors.js';
import { afterCharacter, characterCount } from '../../types/characters.js';
import { BOOLEAN, TEXT } from '../../types/type.js';
import { define, family, type Overload, plain, rememberLast, sited } from '../define.js';
import { lowerCase } from './letter-case.js';

const badEscape = (message: string, hint?: string): SqlError => new SqlError('22025', message, hint ? { hint } : {});

export function checkEscape(escape: string): void {
  if (characterCount(escape) > 1)
    throw badEscape('invalid escape string', 'Escape string must be empty or one character.');
}

/** What lies between two `%` signs: runs of literal text, with one `_` between each two. */
export type LikePiece = readonly string[];

export function piecesOf(pattern: string): LikePiece[] {
  let piece = [''];
  const pieces = [piece];
  for (const [token, escaped] of pattern.matchAll(/\\(.)|./gsu)) {
    if (token === '\\') throw badEscape('LIKE pattern must not end with escape character');
    if (token === '%') pieces.push((piece = ['']));
    else if (token === '_') piece.push('');
    else piece[piece.length - 1] += escaped ?? token;
  }
  return pieces;
}

/** Where the piece ends if it fits at the start; otherwise -1. */
function endOfFit(text: string, piece: LikePiece, start: number): number {
  let end = start;
  for (let i = 0; i < piece.length; i++) {
    if (i > 0) end = afterCharacter(text, end);
    if (end > text.length || !text.startsWith(piece[i], end)) return -1;
    end += piece[i].length;
  }
  return end;
}

function endOfFirstFit(text: string, piece: LikePiece, from: number, mustEndText: boolean): number {
  for (let next = from; next <= text.length;) {
    const start = text.indexOf(piece[0], next);
    if (start < 0) break;
    const end = endOfFit(text, piece, start);
    if (mustEndText ? end === text.length : end >= 0) return end;
    next = afterCharacter(text, start);
  }
  return -1;
}

/** Pieces have fixed lengths, so taking the first place where each fits is never wrong, and nothing backtracks. */
function isLike(text: string, pieces: readonly LikePiece[]): boolean {
  let end = endOfFit(text, pieces[0], 0);
  for (let i = 1; i < pieces.length && end >= 0; i++) {
    const isLast = i === pieces.length - 1;
    if (isLast && pieces[i].length === 1 && pieces[i][0] === '') return true;
    end = endOfFirstFit(text, pieces[i], end, isLast);
  }
  return end === text.length;
}

/** For one pattern and many texts. */
export function likeMatcher(pattern: string): (text: string) => boolean {
  const pieces = piecesOf(pattern);
  return (text) => isLike(text, pieces);
}

const matching = (fold = (text: string) => text): Overload =>
  sited(['text', 'text'], BOOLEAN, () => {
    const pieces = rememberLast((pattern) => piecesOf(fold(pattern)));
    return (text, pattern) => isLike(fold(text), pieces(pattern));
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
  define('~~', 'LIKE: `%` matches any text, `_` one character, and backslash escapes. `!~~` is NOT LIKE.', { "'abc' LIKE 'a%'": 't' },
    matching()),
  define('~~*', 'ILIKE: LIKE without regard to case. `!~~*` is NOT ILIKE.', { "'ABC' ILIKE '_b_'": 't' }, matching(lowerCase)),
  define('like_escape', 'Serves LIKE ... ESCAPE: the same pattern, with backslash as its escape.',
    { "'50%' LIKE '50#%' ESCAPE '#'": 't' },
    plain(['text', 'text'], TEXT, likeEscape)),
);
