// What the templates of dates and of numbers have in common.
import { modulo } from '../../types/time/calendar.js';

/** Matches quoted text or one character: whatever is not a field of a template. */
export const LITERAL = String.raw`"(?:\\.|[^"])*"?|\\"|.`;

export const literalText = (token: string): string =>
  token.startsWith('"') ? token.slice(1).replace(/\\(.)|"$/gsu, '$1') : token === '\\"' ? '"' : token;

/** The letters after a number in `1st`, in the case of the `TH` or `th` that asked for them. */
export function ordinalSuffix(digits: string, request: string): string {
  const lastTwo = modulo(Number(digits.slice(-2).replace('-', '')), 100);
  const suffix = lastTwo >= 11 && lastTwo <= 13 ? 'th' : (['th', 'st', 'nd', 'rd'][lastTwo % 10] ?? 'th');
  return request === 'TH' ? suffix.toUpperCase() : suffix;
}
