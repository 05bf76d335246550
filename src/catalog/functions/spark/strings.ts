import { SqlError } from '../../errors.js';
import { asBuffer, characterCount, sliceCharacters } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { BOOLEAN, INT4, INT8, TEXT } from '../../types/type.js';
import { define, family, type Overload, plain, TOTAL } from '../define.js';
import type { Parameter } from '../definition.js';
import { checkBuiltLength, position, STRINGS } from '../text/strings.js';
import { casting, overloadsNamed, withOptional } from './overloads.js';

/** Bounds the time that one row can hold a slot. */
const MAX_COMPARISONS = 2 ** 28;
/** By letter, from A. H and W do not part two equal codes, as vowels do. */
const SOUND_CODES = '0123012-02245501262301-202';

function locate(part: string, text: string, start = 1): number {
  if (start < 1) return 0;
  if (part === '') return 1;
  const found = position(sliceCharacters(text, start - 1), part);
  return found && found + start - 1;
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  let at = count > 0 ? -1 : text.length - delimiter.length + 1;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at > 0 ? text.lastIndexOf(delimiter, at - 1) : -1;
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

function levenshtein(from: string, to: string, threshold = Infinity): number {
  const [a, b] = [[...from], [...to]];
  if (a.length * b.length > MAX_COMPARISONS) throw new SqlError('54000', 'the arguments of levenshtein are too long');
  const costs = Int32Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    let diagonal = costs[0]++;
    for (let j = 0; j < b.length; j++) {
      const above = costs[j + 1];
      costs[j + 1] = Math.min(above + 1, costs[j] + 1, diagonal + Number(a[i] !== b[j]));
      diagonal = above;
    }
  }
  return costs[b.length] > threshold ? -1 : costs[b.length];
}

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const codes = text.replace(/[^]/g, (character) =>
    /[a-z]/i.test(character) ? SOUND_CODES[(character.charCodeAt(0) & 31) - 1] : '0',
  );
  const distinct = (codes[0] + codes.slice(1).replaceAll('-', '')).replace(/(.)\1+/g, '$1');
  return (text[0].toUpperCase() + distinct.slice(1).replaceAll('0', '')).padEnd(4, '0').slice(0, 4);
}

function mask(text: string | null, ...given: (string | null)[]): string | null {
  const [upper = 'X', lower = 'x', digit = 'n', other = null] = given;
  const long = given.find((mark) => mark !== null && characterCount(mark) !== 1);
  if (long !== undefined) throw invalidArgument(`a mask must be one character, not "${long}"`);
  const kinds = /(\p{Lu})|(\p{Ll})|(\p{Nd})|./gsu;
  return text && text.replace(kinds, (kept, u, l, d) => (u ? upper : l ? lower : d ? digit : other) ?? kept);
}

function passesLuhn(text: string): boolean {
  const weighted = (digit: number, place: number): number =>
    place % 2 ? ((2 * digit) % 10) + Number(digit > 4) : digit;
  return (
    /^\d+$/.test(text) && [...text].reverse().reduce((sum, digit, i) => sum + weighted(Number(digit), i), 0) % 10 === 0
  );
}

function latin1Character(code: bigint): string {
  if (code >= 0n && code % 256n === 0n) throw new SqlError('54000', 'null character not permitted');
  return code < 0n ? '' : String.fromCharCode(Number(code % 256n));
}

function decodeUrl(text: string): string {
  try {
    if (!text.includes('%00')) return decodeURIComponent(text.replaceAll('+', ' '));
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
  }
  throw invalidArgument(`invalid URL encoding: "${text}"`);
}

const comparing = (test: (text: string, part: string) => boolean): Overload[] => [
  plain(['text', 'text'], BOOLEAN, test, TOTAL),
  plain(
    ['bytea', 'bytea'],
    BOOLEAN,
    (a, b) => test(asBuffer(a).toString('latin1'), asBuffer(b).toString('latin1')),
    TOTAL,
  ),
];

// prettier-ignore
export const SPARK_STRINGS = family(
  "Spark's strings",
  define('lcase', 'The same as `lower`.', { "lcase('ÉTÉ')": 'été' }, ...overloadsNamed('lower', STRINGS)),
  define('ucase', 'The same as `upper`.', { "ucase('été')": 'ÉTÉ' }, ...overloadsNamed('upper', STRINGS)),
  define('instr', 'The same as `strpos`.', { "instr('banana', 'na')": '3' }, ...overloadsNamed('strpos', STRINGS)),
  define('locate', 'Where a part, given first, occurs in a text, from a start; 0 if it does not. `position(part, text)` is the same.',
    { "locate('na', 'banana', 4)": '5', "position('na', 'banana')": '3' },
    ...withOptional([TEXT, TEXT], INT4).map((wanted) => casting(wanted, INT4, locate))),
  define('contains', 'Whether the text holds a part.', { "contains('banana', 'nan')": 't' }, ...comparing((text, part) => text.includes(part))),
  define('startswith', 'Whether it begins with a part.', { "startswith('banana', 'nan')": 'f' }, ...comparing((text, part) => text.startsWith(part))),
  define('endswith', 'Whether it ends with a part.', { "endswith('banana', 'ana')": 't' }, ...comparing((text, part) => text.endsWith(part))),
  define('replace', 'Removes every occurrence of a part.', { "replace('banana', 'an')": 'ba' },
    plain(['text', 'text'], TEXT, (text: string, part) => text.replaceAll(part, ''), TOTAL)),
  define('substring_index', 'What is before the nth delimiter, or for a negative count after the nth from the end.',
    { "substring_index('a/b/c/d', '/', -2)": 'c/d' }, casting([TEXT, TEXT, INT4], TEXT, substringIndex)),
  define('find_in_set', 'The place of a word in a list with commas, counted from 1; 0 if it is not there.', { "find_in_set('g', 'r,g,b')": '2' },
    plain(['text', 'text'], INT4, (word, list: string) => list.split(',').indexOf(word) + 1, TOTAL)),
  define('space', 'So many spaces.', { "'a' || space(2) || 'b'": 'a  b' },
    casting([INT4], TEXT, (count) => ' '.repeat(Math.max(checkBuiltLength(count), 0)))),
  define('char', 'The Latin-1 character whose code is the number modulo 256.', { 'char(233)': 'é' }, casting([INT8], TEXT, latin1Character)),
  define('levenshtein', 'The edit distance; -1 if it is above a given threshold.', { "levenshtein('flaw', 'lawn')": '2' },
    ...withOptional([TEXT, TEXT], INT4).map((wanted) => casting(wanted, INT4, levenshtein))),
  define('soundex', 'The Soundex code.', { "soundex('Ashcraft')": 'A261' }, plain(['text'], TEXT, soundex, TOTAL)),
  define('mask', 'Hides capitals, small letters, digits and the rest behind X, x, n and nothing, or given marks. NULL keeps them.',
    { "mask('Ab-12')": 'Xx-nn', "mask('Ab-12', NULL, '*', '#', '.')": 'A*.##' },
    ...withOptional<Parameter>(['text'], 'text', 'text', 'text', 'text').map((params) => plain(params, TEXT, mask, { nulls: 'custom' }))),
  define('luhn_check', "Whether digits pass Luhn's check.", { "luhn_check('4111111111111111')": 't' }, plain(['text'], BOOLEAN, passesLuhn, TOTAL)),
  define('url_encode', 'Text as a web form encodes it.', { "url_encode('a b&é')": 'a+b%26%C3%A9' },
    plain(['text'], TEXT, (text) => new URLSearchParams({ '': text }).toString().slice(1), TOTAL)),
  define('url_decode', 'The text that a web form encoded.', { "url_decode('a+b%26')": 'a b&' }, plain(['text'], TEXT, decodeUrl)),
);
