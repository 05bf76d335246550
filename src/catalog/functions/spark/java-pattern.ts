// Java's date patterns, such as `yyyy-MM-dd HH:mm`, with the letters that Spark allows.
import { SqlError } from '../../errors.js';

export type PatternPart =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'field'; readonly letter: string; readonly count: number }
  | { readonly kind: 'optional'; readonly parts: readonly PatternPart[] };

/** How often each letter may repeat. */
// prettier-ignore
const MAX_COUNTS: Readonly<Record<string, number | undefined>> = {
  G: 4, y: 6, M: 4, L: 4, d: 2, D: 3, E: 4, F: 1, Q: 4, q: 4, a: 1, h: 2, H: 2, k: 2, K: 2, m: 2, s: 2, S: 9,
  V: 2, z: 4, O: 4, X: 5, x: 5, Z: 5,
};
const MAX_OPTIONAL_DEPTH = 16;
const TOKEN = /([a-zA-Z])\1*|'(?:[^']|'')*'|./gsu;

export const badPattern = (pattern: string, reason: string): SqlError =>
  new SqlError('42601', `invalid date pattern "${pattern}": ${reason}`, {
    hint: 'This function takes a pattern in the notation of Java, such as yyyy-MM-dd HH:mm:ss.',
  });

export function parseJavaPattern(pattern: string): PatternPart[] {
  const open: PatternPart[][] = [[]];
  for (const [token, letter] of pattern.matchAll(TOKEN)) {
    const parts = open[open.length - 1];
    if (letter) {
      if (token.length > (MAX_COUNTS[letter] ?? 0)) throw badPattern(pattern, `${token} is not a field`);
      parts.push({ kind: 'field', letter, count: token.length });
    } else if (token === '[' && open.length <= MAX_OPTIONAL_DEPTH) {
      open.push([]);
      parts.push({ kind: 'optional', parts: open[open.length - 1] });
    } else if (token === ']' && open.length > 1) open.pop();
    else if (/^['[\]{}#]$/.test(token)) throw badPattern(pattern, `unexpected ${token}`);
    else {
      const isQuoted = token.startsWith("'") && token !== "''";
      parts.push({ kind: 'text', text: (isQuoted ? token.slice(1, -1) : token).replaceAll("''", "'") });
    }
  }
  return open[0];
}
