// Functions of a text and a regular expression, where all but the text is constant.
import type { RE2JS } from 're2js';
import { javaReplacement } from '../../../catalog/functions/spark-dialect/regex.js';
import { compileJavaRegex, compileRegex } from '../../../catalog/functions/text/regex-syntax.js';
import {
  compileSimilar,
  parseReplacement,
  type Replacement,
  replacingOptions,
} from '../../../catalog/functions/text/regex.js';
import { ABSENT } from '../../kernels/core-layout.js';
import { textConstant } from '../expressions/literals.js';
import { withPattern } from './constant-arguments.js';
import { type Match, RegexSearch } from '../regex/search.js';
import { sliceBetween, sliceEnd, sliceLength, sliceStart } from '../expressions/scalar.js';
import { add, type Code, constant, eq, ge, isZero, ne, select } from '../wasm/code.js';
import { concatenate } from './compose.js';
import { type Emitter, type FastPath, type Intrinsics, synonyms } from './intrinsic.js';
import { characterCount } from './text.js';

/** Which matches count: those from a character on, and of them the nth, or all if `ordinal` is 0. */
interface Choice {
  readonly start: number;
  readonly ordinal: number;
}

const FIRST: Choice = { start: 1, ordinal: 1 };

/** Emits `onMatch` for the chosen matches. */
type Chosen = (emitter: Emitter, onMatch: (match: Match) => void) => void;

function chosen(text: Code, regex: RE2JS, groups: readonly number[], { start, ordinal }: Choice): Chosen | undefined {
  const isValid = start >= 1 && ordinal >= 0 && groups.every((group) => group >= 0 && group <= regex.groupCount());
  const search = isValid ? RegexSearch.of(regex, groups) : undefined;
  if (!search) return undefined;
  return (emitter, onMatch) => {
    const { f, deferIf } = emitter;
    const from = f.let(sliceStart(text));
    if (start > 1) {
      f.set(from, f.call('skipCharacters', 'i32', from, sliceEnd(text), constant('i32', start - 1)));
      deferIf(ge(from, sliceEnd(text)));
    }
    const seen = f.let(constant('i32', 0));
    search.each(emitter, text, from, (match) => {
      if (ordinal === 0) return onMatch(match);
      f.set(seen, add(seen, 1));
      f.if(eq(seen, ordinal), () => {
        onMatch(match);
        f.branch(match.done);
      });
    });
  };
}

function testing(text: Code, regex: RE2JS): FastPath | undefined {
  const search = RegexSearch.of(regex);
  return search && ((emitter) => [search.test(emitter, text)]);
}

function counting(text: Code, regex: RE2JS, start = 1): FastPath | undefined {
  const each = chosen(text, regex, [], { start, ordinal: 0 });
  if (!each) return undefined;
  return (emitter) => {
    const count = emitter.f.let(constant('i32', 0));
    each(emitter, () => emitter.f.set(count, add(count, 1)));
    return [count];
  };
}

/** Makes the result from a group of one match, which is `ABSENT` if there is no such text. */
type Finish = (emitter: Emitter, found: Code) => Code;

function finding(text: Code, regex: RE2JS, group: number, choice: Choice, finish: Finish): FastPath | undefined {
  const each = choice.ordinal > 0 ? chosen(text, regex, [group], choice) : undefined;
  if (!each) return undefined;
  return (emitter) => {
    const found = emitter.f.let(constant('i64', ABSENT));
    each(emitter, (match) => emitter.f.set(found, match.group(group)));
    return [finish(emitter, found)];
  };
}

const orEmpty: Finish = ({ f }, found) => f.let(select(ne(found, ABSENT), found, 0));

const orNull: Finish = ({ nullIf }, found) => {
  nullIf(eq(found, ABSENT));
  return found;
};

const unlessEmpty: Finish = (emitter, found) => {
  emitter.nullIf(isZero(sliceLength(orEmpty(emitter, found))));
  return found;
};

const positionIn =
  (text: Code, edge: typeof sliceStart): Finish =>
  (emitter, found) => {
    const { f } = emitter;
    const position = f.let(constant('i32', 0));
    f.if(ne(found, ABSENT), () =>
      f.set(position, add(characterCount(emitter, sliceBetween(sliceStart(text), edge(found))), 1)),
    );
    return position;
  };

const firstGroup = (text: Code, regex: RE2JS): FastPath | undefined =>
  finding(text, regex, Math.min(regex.groupCount(), 1), FIRST, orNull);

function replacing(text: Code, regex: RE2JS, replacement: Replacement, choice: Choice): FastPath | undefined {
  const groups = replacement.filter((part) => typeof part === 'number');
  const each = chosen(text, regex, groups, choice);
  if (!each) return undefined;
  return (emitter) => {
    const { k, f } = emitter;
    const result = f.let(constant('i64', 0));
    const copied = f.let(sliceStart(text));
    const append = (piece: Code): void => {
      const locals = f.liveLocals;
      f.if(sliceLength(piece), () => f.set(result, concatenate(emitter, result, piece)));
      f.releaseLocals(locals);
    };
    each(emitter, ({ group }) => {
      append(f.let(sliceBetween(copied, sliceStart(group(0)))));
      for (const part of replacement)
        append(typeof part === 'string' ? textConstant(k, part) : orEmpty(emitter, group(part)));
      f.set(copied, sliceEnd(group(0)));
    });
    append(f.let(sliceBetween(copied, sliceEnd(text))));
    return [result];
  };
}

/** The lists of parameters that add each of `more` in turn. */
const growing = (...more: string[]): string[] =>
  Array.from({ length: more.length + 1 }, (_, count) => ['text', 'text', ...more.slice(0, count)].join());

// prettier-ignore
const POSTGRES: Intrinsics = {
  '~(text,text)': withPattern((text, pattern) => testing(text, compileRegex(pattern, ''))),
  '~*(text,text)': withPattern((text, pattern) => testing(text, compileRegex(pattern, 'i'))),
  ...synonyms('regexp_like', growing('text'),
    withPattern((text, pattern, options = '') => testing(text, compileRegex(pattern, options)))),
  ...synonyms('regexp_count', growing('int4', 'text'),
    withPattern((text, pattern, start, options = '') => counting(text, compileRegex(pattern, options), start))),
  ...synonyms('regexp_replace', ['text,text,text,text', ...growing('text', 'int4', 'int4', 'text').slice(1)],
    withPattern((text, pattern, replacement, ...rest) => {
      const { options, ...choice } = replacingOptions(rest);
      const regex = compileRegex(pattern, options);
      return replacing(text, regex, parseReplacement(replacement, regex), choice);
    })),
  ...synonyms('regexp_substr', growing('int4', 'int4', 'text', 'int4'),
    withPattern((text, pattern, start = 1, ordinal = 1, options = '', group = 0) =>
      finding(text, compileRegex(pattern, options), group, { start, ordinal }, orNull))),
  ...synonyms('regexp_instr', growing('int4', 'int4', 'int4', 'text', 'int4'),
    withPattern((text, pattern, start = 1, ordinal = 1, atEnd = 0, options = '', group = 0) => {
      const edge = [sliceStart, sliceEnd][atEnd];
      return edge && finding(text, compileRegex(pattern, options), group, { start, ordinal }, positionIn(text, edge));
    })),
  'substring(text,text)': withPattern((text, pattern) => firstGroup(text, compileRegex(pattern, ''))),
  'substring(text,text,text)': withPattern((text, pattern, escape) => firstGroup(text, compileSimilar(pattern, escape))),
};

// prettier-ignore
const SPARK: Intrinsics = {
  ...synonyms('RLIKE rlike regexp', growing(), withPattern((text, pattern) => testing(text, compileJavaRegex(pattern)))),
  ...synonyms('regexp_extract', growing('any'),
    withPattern((text, pattern, group = 1) => finding(text, compileJavaRegex(pattern), group, FIRST, orEmpty))),
  ...synonyms('spark.regexp_replace', growing('text', 'any').slice(1),
    withPattern((text, pattern, replacement, start = 1) => {
      const regex = compileJavaRegex(pattern);
      return replacing(text, regex, javaReplacement(replacement, regex), { start, ordinal: 0 });
    })),
  'spark.regexp_count(text,text)': withPattern((text, pattern) => counting(text, compileJavaRegex(pattern))),
  'spark.regexp_substr(text,text)':
    withPattern((text, pattern) => finding(text, compileJavaRegex(pattern), 0, FIRST, unlessEmpty)),
  ...synonyms('spark.regexp_instr', growing('any'),
    withPattern((text, pattern) => finding(text, compileJavaRegex(pattern), 0, FIRST, positionIn(text, sliceStart)))),
};

export const REGEX_INTRINSICS: Intrinsics = { ...POSTGRES, ...SPARK };
