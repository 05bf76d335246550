import { SqlError } from '../../errors.js';
import { characterCount, sliceCharacters } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { checkInt4 } from '../../types/numbers/integer.js';
import { BOOLEAN, INT4, TEXT } from '../../types/type.js';
import { define, family, type Overload, plain, TOTAL } from '../define.js';
import { capitalizeWords, lowerCase, upperCase } from './letter-case.js';

const MAX_BUILT_LENGTH = 2 ** 28;

const overLimit = (message: string): SqlError => new SqlError('54000', message);

export function checkBuiltLength(length: number): number {
  if (length > MAX_BUILT_LENGTH) throw overLimit('requested length too large');
  return length;
}

/** The bounds to slice by, for a start counted from 1 that may lie before the text. */
export function substringBounds(start: number, count = Infinity): [number, number] {
  if (count < 0) throw new SqlError('22011', 'negative substring length not allowed');
  return [Math.max(start - 1, 0), Math.max(start - 1 + count, 0)];
}

const substring = (text: string, start: number, count?: number): string =>
  sliceCharacters(text, ...substringBounds(start, count));

export function position(text: string, part: string): number {
  const index = text.indexOf(part);
  return index < 0 ? 0 : characterCount(text.slice(0, index)) + 1;
}

function trimming(sides: { start?: true; end?: true }): Overload[] {
  const trim = (text: string, unwanted = ' ') => {
    const characters = characterCount(text) === text.length ? text : [...text];
    let [start, end] = [0, characters.length];
    while (sides.start && start < end && unwanted.includes(characters[start])) start++;
    while (sides.end && start < end && unwanted.includes(characters[end - 1])) end--;
    return sliceCharacters(text, start, end);
  };
  return [plain(['text'], TEXT, trim, TOTAL), plain(['text', 'text'], TEXT, trim, TOTAL)];
}

function padding(join: (text: string, pad: string) => string): Overload[] {
  const pad = (text: string, length: number, fill = ' ') => {
    const missing = checkBuiltLength(length) - characterCount(text);
    if (missing <= 0 || !fill) return sliceCharacters(text, 0, Math.max(length, 0));
    const size = characterCount(fill);
    return join(text, fill.repeat(Math.floor(missing / size)) + sliceCharacters(fill, 0, missing % size));
  };
  return [plain(['text', 'int4'], TEXT, pad), plain(['text', 'int4', 'text'], TEXT, pad)];
}

function splitPart(text: string, delimiter: string, index: number): string {
  if (index === 0) throw invalidArgument('field position must not be zero');
  return (delimiter ? text.split(delimiter) : [text]).at(index > 0 ? index - 1 : index) ?? '';
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(text, (character) => {
    const index = sources.indexOf(character);
    return index < 0 ? character : (targets[index] ?? '');
  }).join('');
}

function overlay(text: string, replacement: string, start: number, count = characterCount(replacement)): string {
  return substring(text, 1, start - 1) + replacement + substring(text, checkInt4(start + count));
}

function characterOf(code: number): string {
  if (code < 0) throw invalidArgument('character number must be positive');
  if (code === 0) throw overLimit('null character not permitted');
  if (code > 0x10ffff) throw overLimit(`requested character too large for encoding: ${code}`);
  if (code >= 0xd800 && code <= 0xdfff) throw overLimit(`requested character not valid for encoding: ${code}`);
  return String.fromCodePoint(code);
}

function repeat(text: string, count: number): string {
  checkBuiltLength(text.length * count);
  return text.repeat(Math.max(count, 0));
}

// prettier-ignore
export const STRINGS = family(
  'Strings',
  define('length char_length character_length', 'The number of characters.', { "length('josé')": '4' },
    plain(['text'], INT4, characterCount, TOTAL)),
  define('octet_length', 'The number of bytes, in UTF-8.', { "octet_length('josé')": '5' },
    plain(['text'], INT4, (text) => Buffer.byteLength(text), TOTAL)),
  define('bit_length', 'The number of bits, in UTF-8.', { "bit_length('jose')": '32' },
    plain(['text'], INT4, (text) => checkInt4(8 * Buffer.byteLength(text)))),
  define('lower', 'In lower case.', { "lower('TOM')": 'tom' }, plain(['text'], TEXT, lowerCase, TOTAL)),
  define('upper', 'In upper case.', { "upper('tom')": 'TOM' }, plain(['text'], TEXT, upperCase, TOTAL)),
  define('initcap', 'Each word in lower case after a capital.', { "initcap('hi THOMAS')": 'Hi Thomas' },
    plain(['text'], TEXT, capitalizeWords, TOTAL)),
  define('substring substr', 'The characters from a position, counted from 1: all of them, or so many.',
    { "substring('Thomas' from 2 for 3)": 'hom', "substr('Thomas', 3)": 'omas' },
    plain(['text', 'int4'], TEXT, substring, TOTAL),
    plain(['text', 'int4', 'int4'], TEXT, substring)),
  define('left', 'The first characters; for a negative count, all but the last.', { "left('abcde', 2)": 'ab' },
    plain(['text', 'int4'], TEXT, (text, count) => sliceCharacters(text, 0, count), TOTAL)),
  define('right', 'The last characters; for a negative count, all but the first.', { "right('abcde', 2)": 'de' },
    plain(['text', 'int4'], TEXT, (text, count) => (count === 0 ? '' : sliceCharacters(text, -count)), TOTAL)),
  define('strpos position', 'Where a part first occurs, counted from 1; 0 if it does not.',
    { "strpos('high', 'ig')": '2', "position('om' in 'Thomas')": '3' },
    plain(['text', 'text'], INT4, position, TOTAL)),
  define('starts_with ^@', 'Whether the text begins with a prefix.', { "starts_with('alphabet', 'alph')": 't' },
    plain(['text', 'text'], BOOLEAN, (text: string, prefix) => text.startsWith(prefix), TOTAL)),
  define('btrim', 'Removes spaces, or the given characters, from both ends.',
    { "btrim('xyxtrimyyx', 'xyz')": 'trim', "trim('  a ')": 'a' },
    ...trimming({ start: true, end: true })),
  define('ltrim', 'Removes spaces, or the given characters, from the start.', { "ltrim('zzytest', 'xyz')": 'test' },
    ...trimming({ start: true })),
  define('rtrim', 'Removes spaces, or the given characters, from the end.', { "rtrim('testxxz', 'xyz')": 'test' },
    ...trimming({ end: true })),
  define('lpad', 'Fills on the left to a length, or cuts to it.', { "lpad('hi', 5, 'xy')": 'xyxhi' },
    ...padding((text, pad) => pad + text)),
  define('rpad', 'Fills on the right to a length, or cuts to it.', { "rpad('hi', 5, 'xy')": 'hixyx' },
    ...padding((text, pad) => text + pad)),
  define('replace', 'Replaces every occurrence of a part.', { "replace('abcabc', 'b', 'XX')": 'aXXcaXXc' },
    plain(['text', 'text', 'text'], TEXT, (text: string, from, to) => (from ? text.split(from).join(to) : text), TOTAL)),
  define('translate', 'Replaces each character of a set by its counterpart, or drops it if it has none.',
    { "translate('12345', '143', 'ax')": 'a2x5' },
    plain(['text', 'text', 'text'], TEXT, translate, TOTAL)),
  define('overlay', 'Puts other text in place of some characters.', { "overlay('Txxxxas' placing 'hom' from 2 for 4)": 'Thomas' },
    plain(['text', 'text', 'int4'], TEXT, overlay),
    plain(['text', 'text', 'int4', 'int4'], TEXT, overlay)),
  define('split_part', 'One field between delimiters, counted from 1, or from the end if negative.',
    { "split_part('a,b,c', ',', 2)": 'b', "split_part('a,b,c', ',', -1)": 'c' },
    plain(['text', 'text', 'int4'], TEXT, splitPart)),
  define('reverse', 'The characters in reverse.', { "reverse('abc')": 'cba' },
    plain(['text'], TEXT, (text) => [...text].reverse().join(''), TOTAL)),
  define('repeat', 'The text so many times.', { "repeat('ab', 3)": 'ababab' }, plain(['text', 'int4'], TEXT, repeat)),
  define('ascii', 'The code point of the first character.', { "ascii('x')": '120' },
    plain(['text'], INT4, (text: string) => text.codePointAt(0) ?? 0, TOTAL)),
  define('chr', 'The character with a code point.', { 'chr(65)': 'A' }, plain(['int4'], TEXT, characterOf)),
);
