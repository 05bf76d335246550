import type { Matcher, RE2JS } from 're2js';
import { characterCount } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { textFormatter } from '../../types/text.js';
import { arrayOf, leafType, type SqlType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, OR_NULL, type Overload, plain, rememberLast, SEES_NULLS, sited } from '../define.js';
import type { CallSite, Environment } from '../definition.js';
import { compileRegex } from '../text/regex-syntax.js';
import { matches } from '../text/regex.js';
import { checkBuiltLength } from '../text/strings.js';
import { leavesOf, type List } from './elements.js';
import { bounded, checkCount, tally } from './limits.js';

type Text = string | null;

const TEXTS = arrayOf(TEXT);

function textsOf(type: SqlType, environment: Environment): (array: List) => Text[] {
  const format = textFormatter(leafType(type), environment);
  return (array) => leavesOf(array, type).map((each) => (each === null ? null : format(each)));
}

function join(texts: readonly Text[], separator: string): string {
  const present = texts.filter((text) => text !== null);
  checkBuiltLength(present.reduce((length, text) => length + text.length + separator.length, 0));
  return present.join(separator);
}

function joiningElements({ argTypes, environment }: CallSite) {
  const toTexts = textsOf(argTypes[0], environment);
  return (array: List | null, separator: Text, forNull: Text = null): Text => {
    if (array === null || separator === null) return null;
    const texts = toTexts(array).map((text) => text ?? forNull);
    return join(texts, separator);
  };
}

function joiningArrays({ argTypes, environment }: CallSite) {
  const toTexts = argTypes.slice(1).map((type) => textsOf(type, environment));
  return (separator: Text, ...arrays: (List | null)[]): Text => {
    const texts = arrays.flatMap((array, i) => toTexts[i](array ?? []));
    return separator === null ? null : join(texts, separator);
  };
}

/** Counts first, since a long text of separators would give more parts than memory holds. */
function splitAt(text: string, separator: string): string[] {
  let count = 1;
  for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + separator.length)) count++;
  checkCount(count);
  return text.split(separator);
}

export function stringToArray(text: Text, separator: Text, forNull: Text = null): List | null {
  if (!text) return text === null ? null : [];
  if (separator === null) checkCount(characterCount(text));
  const parts = separator === null ? [...text] : separator === '' ? [text] : splitAt(text, separator);
  return bounded(parts.map((part) => (part === forNull ? null : part)));
}

/** An empty match splits nothing at either end, or right after another match. */
export function splitByRegex(regex: RE2JS, text: string): string[] {
  const counted = tally();
  const parts: string[] = [];
  let copied = 0;
  for (const match of matches(regex, text, 1)) {
    if (match.start() === text.length || match.end() === copied) continue;
    parts.push(counted(text.slice(copied, match.start())));
    copied = match.end();
  }
  parts.push(counted(text.slice(copied)));
  return parts;
}

/** The whole match stands in when the pattern has no groups. */
export function groupsOf(match: Matcher): List {
  const groups = match.groupCount();
  return bounded(groups === 0 ? [match.group(0)] : Array.from({ length: groups }, (_, i) => match.group(i + 1)));
}

function firstMatch(regex: RE2JS, text: string): Value {
  const match = regex.matcher(text);
  return match.find() ? groupsOf(match) : null;
}

function withRegex(name: string, body: (regex: RE2JS, text: string) => Value, traits?: typeof OR_NULL): Overload[] {
  const atSite = () => {
    const compile = rememberLast(compileRegex);
    return (text: string, pattern: string, options = '') => {
      if (options.includes('g')) throw invalidArgument(`${name}() does not support the "global" option`);
      return body(compile(pattern, options), text);
    };
  };
  return [sited(['text', 'text'], TEXTS, atSite, traits), sited(['text', 'text', 'text'], TEXTS, atSite, traits)];
}

// prettier-ignore
export const ARRAY_TEXT = family(
  'Arrays and text',
  define('array_to_string array_join', 'Joins the elements with a separator. NULLs are left out, or shown as the third argument.',
    { "array_to_string(ARRAY[1, NULL, 3], '-')": '1-3', "array_join(ARRAY['a', NULL], '-', '?')": 'a-?' },
    sited(['array', 'text'], TEXT, joiningElements),
    sited(['array', 'text', 'text'], TEXT, joiningElements, SEES_NULLS)),
  define('concat_ws', 'Joins the elements of arrays with the first argument as separator, as in Spark.',
    { "concat_ws('/', ARRAY['a', 'b'], ARRAY['c'])": 'a/b/c' },
    sited(['text', 'array'], TEXT, joiningArrays, { ...SEES_NULLS, variadic: true })),
  define('string_to_array', 'Splits at a separator, or into characters if it is NULL. A part that equals the third argument is NULL.',
    { "string_to_array('a,,b', ',', '')": '{a,NULL,b}' },
    plain(['text', 'text'], TEXTS, stringToArray, SEES_NULLS),
    plain(['text', 'text', 'text'], TEXTS, stringToArray, SEES_NULLS)),
  define('regexp_match', 'The groups of the first match, or the whole match if there are none.',
    { "regexp_match('width=80', '(\\w+)=(\\d+)')": '{width,80}' },
    ...withRegex('regexp_match', firstMatch, OR_NULL)),
  define('regexp_split_to_array', 'Splits where a regular expression matches.', { "regexp_split_to_array('a  b c', '\\s+')": '{a,b,c}' },
    ...withRegex('regexp_split_to_array', splitByRegex)),
);
