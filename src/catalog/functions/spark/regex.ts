import type { Matcher, RE2JS } from 're2js';
import { invalidArgument } from '../../types/errors.js';
import { arrayOf, BOOLEAN, INT4, type SqlType, TEXT } from '../../types/type.js';
import { checkCount } from '../collections/limits.js';
import { define, family, type Overload, rememberLast } from '../define.js';
import type { Body } from '../definition.js';
import { LIKE } from '../text/like.js';
import { matches } from '../text/regex.js';
import { compileJavaRegex } from '../text/regex-syntax.js';
import { totalInText } from '../text/total-in-text.js';
import { castingSited, overloadsNamed, withOptional } from './overloads.js';

/** A pattern that matches one fixed text, as most delimiters do. */
const LITERAL = /^(?:[^\\^$.|?*+()[\]{}]|\\[^\w\s])+$/;

/** The body gets the text, the compiled pattern, and any further argument. */
const withRegex = (optional: SqlType[], returns: SqlType, body: Body): Overload[] =>
  withOptional([TEXT, TEXT], ...optional).map((wanted) => {
    const atSite = (): Body => {
      const compile = rememberLast(compileJavaRegex);
      return (text, pattern, last) => body(text, compile(pattern), last);
    };
    // An array can grow too large.
    return castingSited(wanted, returns, atSite, returns.kind === 'array' ? {} : totalInText(atSite));
  });

function groupReader(regex: RE2JS, group = 1): (match: Matcher) => string {
  if (group >= 0 && group <= regex.groupCount()) return (match) => match.group(group) ?? '';
  throw invalidArgument(`the regular expression has no group ${group}`);
}

function extract(text: string, regex: RE2JS, group?: number): string {
  const read = groupReader(regex, group);
  const [first] = matches(regex, text, 1);
  return first ? read(first) : '';
}

function extractAll(text: string, regex: RE2JS, group?: number): string[] {
  const read = groupReader(regex, group);
  const found: string[] = [];
  for (const match of matches(regex, text, 1)) checkCount(found.push(read(match)));
  return found;
}

function splitByRegex(text: string, regex: RE2JS, limit: number): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const match of matches(regex, text, 1)) {
    if (parts.length === limit - 1) break;
    const isEmptyAtEdge = match.end() === 0 || (regex.pattern() === '' && match.start() === text.length);
    if (isEmptyAtEdge) continue;
    checkCount(parts.push(text.slice(from, match.start())));
    from = match.end();
  }
  return [...parts, text.slice(from)];
}

function splitting() {
  const compile = rememberLast((pattern) =>
    LITERAL.test(pattern) ? pattern.replace(/\\(.)/g, '$1') : compileJavaRegex(pattern),
  );
  return (text: string, pattern: string, limit = 0): string[] => {
    const delimiter = compile(pattern);
    if (typeof delimiter !== 'string') return splitByRegex(text, delimiter, limit);
    const parts = text.split(delimiter);
    checkCount(parts.length);
    return limit > 0 && parts.length > limit
      ? [...parts.slice(0, limit - 1), parts.slice(limit - 1).join(delimiter)]
      : parts;
  };
}

// prettier-ignore
export const SPARK_REGEX = family(
  "Spark's patterns",
  define('RLIKE rlike regexp', 'Whether a Java regular expression matches somewhere. Also written `text RLIKE pattern` or `text REGEXP pattern`.',
    { "'one two' RLIKE '\\btw'": 't', "'one' NOT REGEXP 'o' || 'x'": 't' },
    ...withRegex([], BOOLEAN, (text, regex: RE2JS) => regex.test(text))),
  define('regexp_extract', 'A group, by default the first, of the first match; empty if there is none.',
    { "regexp_extract('id=42;', '(\\w+)=(\\d+)', 2)": '42' }, ...withRegex([INT4], TEXT, extract)),
  define('regexp_extract_all', 'A group, by default the first, of every match.', { "regexp_extract_all('a=1 b=22', '=(\\d+)')": '{1,22}' },
    ...withRegex([INT4], arrayOf(TEXT), extractAll)),
  define('split', 'The parts between the matches of a Java regular expression: all of them, or at most so many.',
    { "split('a, b,c', ', *')": '{a,b,c}', "split('a.b.c', '\\.', 2)": '{a,b.c}' },
    ...withOptional([TEXT, TEXT], INT4).map((wanted) => castingSited(wanted, arrayOf(TEXT), splitting))),
  define('like', 'LIKE as a function.', { "like('abc', 'a%')": 't' }, ...overloadsNamed('~~', LIKE)),
  define('ilike', 'ILIKE as a function.', { "ilike('abc', 'A%')": 't' }, ...overloadsNamed('~~*', LIKE)),
);
