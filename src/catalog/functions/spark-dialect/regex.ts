// Java's regular expressions, and its way of writing a replacement.
import type { Matcher, RE2JS } from 're2js';
import { characterCount } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { INT4, type SqlType, TEXT } from '../../types/type.js';
import { OR_NULL, type Overload, rememberLast } from '../define.js';
import type { Body } from '../definition.js';
import { matches, replace, type Replacement } from '../text/regex.js';
import { compileJavaRegex } from '../text/regex-syntax.js';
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
function groupAndRest(digits: string, regex: RE2JS): Replacement {
  let length = 1;
  while (length < digits.length && Number(digits.slice(0, length + 1)) <= regex.groupCount()) length++;
  const group = Number(digits.slice(0, length));
  if (group > regex.groupCount()) throw invalidArgument(`the regular expression has no group ${group}`);
  return [group, digits.slice(length)];
}

export const javaReplacement = (replacement: string, regex: RE2JS): Replacement =>
  [...replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|([^$\\]+)|./gsu)]
    .flatMap(([found, escaped, digits, name, plain]) => {
      if (digits !== undefined) return groupAndRest(digits, regex);
      if (name !== undefined && Object.hasOwn(regex.namedGroups(), name)) return regex.namedGroups()[name];
      if (escaped ?? plain) return escaped ?? plain;
      throw invalidArgument(`the replacement has a "${found}" that names no group and escapes nothing`);
    })
    .filter((part) => part !== '');

const replaceAll = (text: string, regex: RE2JS, replacement: string, start = 1): string =>
  replace(regex, text, () => javaReplacement(replacement, regex), start, 0);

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
