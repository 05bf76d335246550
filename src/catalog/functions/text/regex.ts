import type { Matcher, RE2JS } from 're2js';
import { SqlError } from '../../errors.js';
import { afterCharacter, characterCount, sliceCharacters } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { BOOLEAN, INT4, type SqlType, TEXT } from '../../types/type.js';
import { define, family, OR_NULL, type Overload, plain, rememberLast, sited } from '../define.js';
import type { Body, Parameter } from '../definition.js';
import { checkEscape } from './like.js';
import { compileRegex } from './regex-syntax.js';
import { totalInText } from './total-in-text.js';

type Compile = (pattern: string, options?: string) => RE2JS;

/** Overloads that take a text and a pattern, and then each of the given lists of further parameters. */
const withRegex = (tails: Parameter[][], returns: SqlType, body: (compile: Compile) => Body, traits?: typeof OR_NULL) =>
  tails.map((tail) => {
    const atSite = (): Body => body(rememberLast(compileRegex));
    return sited(['text', 'text', ...tail], returns, atSite, { ...traits, ...totalInText(atSite) });
  });

const prefixes = (...params: Parameter[]): Parameter[][] => [[], ...params.map((_, last) => params.slice(0, last + 1))];

const matching = (options: string): Overload[] =>
  withRegex([[]], BOOLEAN, (compile) => (text, pattern) => compile(pattern, options).test(text));

function checkAtLeast(least: number, name: string, value: number): void {
  if (value < least) throw invalidArgument(`invalid value for parameter "${name}": ${value}`);
}

/** Yields one matcher again and again, at each match from a character counted from 1. */
export function* matches(regex: RE2JS, text: string, start: number): Generator<Matcher> {
  checkAtLeast(1, 'start', start);
  if (start > 1 && start > characterCount(text) + 1) return;
  const matcher = regex.matcher(text);
  let from = start > 1 ? sliceCharacters(text, 0, start - 1).length : 0;
  while (from <= text.length && matcher.find(from)) {
    yield matcher;
    from = matcher.end();
    if (matcher.start() === from) from = afterCharacter(text, from);
  }
}

function nthMatch(regex: RE2JS, text: string, start: number, ordinal: number, group: number): Matcher | undefined {
  checkAtLeast(1, 'n', ordinal);
  checkAtLeast(0, 'subexpr', group);
  let seen = 0;
  for (const match of matches(regex, text, start)) if (++seen === ordinal) return match;
  return undefined;
}

const groupOf = (match: Matcher, group: number): string | null =>
  group > match.groupCount() ? null : match.group(group);

function firstGroup(regex: RE2JS, text: string): string | null {
  return nthMatch(regex, text, 1, 1, 0)?.group(Math.min(regex.groupCount(), 1)) ?? null;
}

/** Texts, and the numbers of the groups that go between them. */
export type Replacement = readonly (string | number)[];

export function parseReplacement(replacement: string, regex: RE2JS): Replacement {
  return replacement
    .split(/\\([1-9&\\])/)
    .map((part, i) => (i % 2 === 0 || part === '\\' ? part : part === '&' ? 0 : Number(part)))
    .filter((part) => (typeof part === 'string' ? part !== '' : part <= regex.groupCount()));
}

/** `ordinal` says which match to replace; 0 is all of them. The replacement is read only if there is a match. */
export function replace(regex: RE2JS, text: string, read: () => Replacement, start: number, ordinal: number): string {
  checkAtLeast(0, 'n', ordinal);
  let [result, copied, seen] = ['', 0, 0];
  let replacement: Replacement | undefined;
  for (const match of matches(regex, text, start)) {
    if (++seen < ordinal) continue;
    result += text.slice(copied, match.start());
    for (const part of (replacement ??= read())) result += typeof part === 'string' ? part : (match.group(part) ?? '');
    copied = match.end();
    if (ordinal > 0) break;
  }
  return result + text.slice(copied);
}

/** Reads the arguments of `regexp_replace` that follow the replacement. */
export function replacingOptions(given: readonly (number | string)[]) {
  const letters = given.find((argument) => typeof argument === 'string') ?? '';
  const [start = 1, ordinal = letters.includes('g') ? 0 : 1] = given.filter((argument) => typeof argument === 'number');
  return { options: letters.replaceAll('g', ''), start, ordinal };
}

const replacing =
  (compile: Compile) =>
  (text: string, pattern: string, replacement: string, ...rest: (number | string)[]) => {
    const { options, start, ordinal } = replacingOptions(rest);
    const regex = compile(pattern, options);
    return replace(regex, text, () => parseReplacement(replacement, regex), start, ordinal);
  };

const finding =
  (compile: Compile) =>
  (text: string, pattern: string, start = 1, ordinal = 1, options = '', group = 0) => {
    const match = nthMatch(compile(pattern, options), text, start, ordinal, group);
    return match ? groupOf(match, match.groupCount() === 0 && group === 1 ? 0 : group) : null;
  };

const locating =
  (compile: Compile) =>
  (text: string, pattern: string, start = 1, ordinal = 1, atEnd = 0, options = '', group = 0) => {
    if (atEnd !== 0 && atEnd !== 1) throw invalidArgument(`invalid value for parameter "endoption": ${atEnd}`);
    const match = nthMatch(compile(pattern, options), text, start, ordinal, group);
    if (!match || groupOf(match, group) === null) return 0;
    return characterCount(text.slice(0, atEnd ? match.end(group) : match.start(group))) + 1;
  };

const SIMILAR_SYMBOLS = new Map(
  Object.entries({ '%': '.*', _: '.', '(': '(?:', '\\': '\\\\', '.': '\\.', '^': '\\^', $: '\\$' }),
);

/** Escaped double quotes mark the part that `substring` returns. */
function similarToRegex(pattern: string, escape = '\\'): string {
  checkEscape(escape);
  const markers = ['){1,1}?(', '){1,1}(?:'];
  let [source, isEscaped, isInBracket] = ['', false, false];
  for (const character of pattern) {
    if (isEscaped) {
      const part = character === '"' && !isInBracket ? markers.shift() : `\\${character}`;
      if (!part) {
        throw new SqlError(
          '2200C',
          'SQL regular expression may not contain more than two escape-double-quote separators',
        );
      }
      source += part;
      isEscaped = false;
    } else if (character === escape) isEscaped = true;
    else {
      source += isInBracket && character !== '\\' ? character : (SIMILAR_SYMBOLS.get(character) ?? character);
      isInBracket = isInBracket ? character !== ']' : character === '[';
    }
  }
  return `^(?:${source})$`;
}

/** The part before the first marker takes as little as it can, which RE2 must be told repeat by repeat. */
const withLazyStart = (source: string): string =>
  source.replace(/^.*?(?=\)\{1,1\}\?\()/s, (start) =>
    start.replace(/\\.|\[[^\]]*\]?|\(\?|([*+?}])/gs, (token, repeat) => (repeat ? `${token}?` : token)),
  );

export const compileSimilar = (
  pattern: string,
  escape: string,
  compile: Compile = (source) => compileRegex(source, ''),
): RE2JS => compile(withLazyStart(similarToRegex(pattern, escape)));

// prettier-ignore
export const REGEX = family(
  'Regular expressions',
  define('~', 'Whether a regular expression matches somewhere. `!~` is its opposite.', { "'thomas' ~ 't.*ma'": 't' }, ...matching('')),
  define('~*', 'The same, without regard to case. `!~*` is its opposite.', { "'thomas' ~* 'T.*ma'": 't' }, ...matching('i')),
  define('regexp_like', 'Whether it matches somewhere, with options such as `i`.', { "regexp_like('Hello', '^h', 'i')": 't' },
    ...withRegex(prefixes('text'), BOOLEAN, (compile) => (text, pattern, options) => compile(pattern, options).test(text))),
  define('regexp_replace',
    'Replaces the first match, or all with option `g`, or the nth from a start. `\\1` is a group, and `\\&` the match.',
    { "regexp_replace('foobarbaz', 'b(..)', '<\\1>', 'g')": 'foo<ar><az>' },
    ...withRegex([['text', 'text'], ...prefixes('int4', 'int4', 'text').map((tail): Parameter[] => ['text', ...tail])], TEXT, replacing)),
  define('regexp_count', 'The number of matches, from a start, with options.', { "regexp_count('123456', '\\d\\d')": '3' },
    ...withRegex(prefixes('int4', 'text'), INT4, (compile) => (text, pattern, start = 1, options = '') =>
      [...matches(compile(pattern, options), text, start)].length)),
  define('regexp_substr', 'The text of a match: from a start, the nth, with options, of a group.',
    { "regexp_substr('a1b22', '\\d+', 1, 2)": '22' },
    ...withRegex(prefixes('int4', 'int4', 'text', 'int4'), TEXT, finding, OR_NULL)),
  define('regexp_instr', 'The position of a match: from a start, the nth, its end if 1, with options, of a group.',
    { "regexp_instr('a1b22', '\\d+', 1, 2)": '4' },
    ...withRegex(prefixes('int4', 'int4', 'int4', 'text', 'int4'), INT4, locating)),
  define('substring', 'The first match of a regular expression, or of its first group.',
    { "substring('foobar' from 'o(.)b')": 'o' },
    ...withRegex([[]], TEXT, (compile) => (text, pattern) => firstGroup(compile(pattern), text), OR_NULL)),
  define('substring', 'The part of a SIMILAR TO match between two escaped double quotes.',
    { [`substring('foobar' similar '%#"o_b#"%' escape '#')`]: 'oob' },
    ...withRegex([['text']], TEXT, (compile) => (text, pattern, escape) =>
      firstGroup(compileSimilar(pattern, escape, compile), text), OR_NULL)),
  define('similar_to_escape', 'Serves SIMILAR TO: the same pattern as a regular expression.', { "'abc' SIMILAR TO '%(b|d)%'": 't' },
    plain(['text'], TEXT, similarToRegex),
    plain(['text', 'text'], TEXT, similarToRegex)),
);
