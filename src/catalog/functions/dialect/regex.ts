// Java's regular expressions, and its way of writing a replacement.
import type { Matcher, RE2JS } from 're2js';
import { characterCount } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { INT4, type SqlType, TEXT } from '../../types/type.js';
import { OR_NULL, type Overload, rememberLast } from '../define.js';
import type { Body } from '../definition.js';
import { matches } from '../regex.js';
import { compileJavaRegex } from '../regex-syntax.js';
import { castingSited, withOptional } from '../spark/overloads.js';
import type { Meanings } from './define.js';

const withRegex = (wanted: SqlType[], returns: SqlType, body: Body): Overload =>
  castingSited(
    wanted,
    returns,
    () => {
      const compile = rememberLast(compileJavaRegex);
      return (text, pattern, ...rest) => body(text, compile(pattern), ...rest);
    },
    OR_NULL,
  );

/** After `$`, Java takes as many digits as still make the number of a group. */
function groupText(match: Matcher, digits: string): string {
  let length = 1;
  while (length < digits.length && Number(digits.slice(0, length + 1)) <= match.groupCount()) length++;
  const group = Number(digits.slice(0, length));
  if (group > match.groupCount()) throw invalidArgument(`the regular expression has no group ${group}`);
  return (match.group(group) ?? '') + digits.slice(length);
}

const expanded = (replacement: string, match: Matcher, regex: RE2JS): string =>
  replacement.replace(
    /\\([^])|\$(\d+)|\$\{(\w+)\}|[$\\]/g,
    (found, escaped?: string, digits?: string, name?: string) => {
      if (escaped !== undefined) return escaped;
      if (digits !== undefined) return groupText(match, digits);
      if (name !== undefined && Object.hasOwn(regex.namedGroups(), name)) return match.group(name) ?? '';
      throw invalidArgument(`the replacement has a "${found}" that names no group and escapes nothing`);
    },
  );

function replaceAll(text: string, regex: RE2JS, replacement: string, start = 1): string {
  const isPlain = !/[$\\]/.test(replacement);
  let [result, copied] = ['', 0];
  for (const match of matches(regex, text, start)) {
    result += text.slice(copied, match.start()) + (isPlain ? replacement : expanded(replacement, match, regex));
    copied = match.end();
  }
  return result + text.slice(copied);
}

function firstMatch(text: string, regex: RE2JS): Matcher | undefined {
  const [first] = matches(regex, text, 1);
  return first;
}

function positionOfMatch(text: string, regex: RE2JS): number {
  const match = firstMatch(text, regex);
  return match ? characterCount(text.slice(0, match.start())) + 1 : 0;
}

export const REGEX_MEANINGS: Meanings = {
  regexp_replace: withOptional([TEXT, TEXT, TEXT], INT4).map((wanted) => withRegex(wanted, TEXT, replaceAll)),
  regexp_count: [withRegex([TEXT, TEXT], INT4, (text, regex) => [...matches(regex, text, 1)].length)],
  regexp_substr: [withRegex([TEXT, TEXT], TEXT, (text, regex) => firstMatch(text, regex)?.group(0) || null)],
  regexp_instr: withOptional([TEXT, TEXT], INT4).map((wanted) => withRegex(wanted, INT4, positionOfMatch)),
};
