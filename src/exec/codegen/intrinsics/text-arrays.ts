// Functions that cut a text into an array.
import type { RE2JS } from 're2js';
import { compileJavaRegex, compileRegex } from '../../../catalog/functions/text/regex-syntax.js';
import { ABSENT } from '../../kernels/core-layout.js';
import { withPattern } from './constant-arguments.js';
import { RegexSearch } from '../regex/search.js';
import { allValid, sliceBetween, sliceEnd, sliceLength, sliceStart } from '../expressions/scalar.js';
import { add, type Code, eq, gtU, isZero, mul, ne, or, select, sub } from '../wasm/code.js';
import { type Emitter, type FastPath, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

/** The arrays of longer texts are left to the body, which knows their limits. */
const MAX_TEXT_BYTES = 2 ** 15;

/** `fill` appends parts of the text. For each of its bytes and two more, they take at most `room` with their two marks. */
function arrayOfParts(
  emitter: Emitter,
  text: Code,
  room: number,
  fill: (append: (part: Code) => void) => void,
): Code[] {
  const { k, f, deferIf } = emitter;
  deferIf(gtU(sliceLength(text), MAX_TEXT_BYTES));
  const array = f.let(f.call('startArray', 'i64', k.heap, text, mul(add(sliceLength(text), 2), room)));
  deferIf(isZero(array));
  fill((part) => f.set(array, f.call('appendElement', 'i64', k.heap, array, part)));
  return [array];
}

function groupsOfFirstMatch(text: Code, regex: RE2JS): FastPath | undefined {
  const groups = regex.groupCount() === 0 ? [0] : Array.from({ length: regex.groupCount() }, (_, i) => i + 1);
  const search = RegexSearch.of(regex, groups);
  if (!search) return undefined;
  return (emitter) => {
    const [array] = arrayOfParts(emitter, text, 2 * groups.length, (append) =>
      search.each(emitter, text, sliceStart(text), ({ group, done }) => {
        for (const number of groups) append(group(number));
        emitter.f.branch(done);
      }),
    );
    emitter.nullIf(eq(sliceLength(array), 1));
    return [array];
  };
}

function groupOfEachMatch(text: Code, regex: RE2JS, number: number): FastPath | undefined {
  const search = number >= 0 && number <= regex.groupCount() ? RegexSearch.of(regex, [number]) : undefined;
  if (!search) return undefined;
  return (emitter) =>
    arrayOfParts(emitter, text, 3, (append) =>
      search.each(emitter, text, sliceStart(text), ({ group }) =>
        append(select(ne(group(number), ABSENT), group(number), 0)),
      ),
    );
}

/** `isIgnored` gets a match, and the end of the last one that split. */
function splitting(text: Code, regex: RE2JS, isIgnored: (match: Code, copied: Code) => Code): FastPath | undefined {
  const search = RegexSearch.of(regex, []);
  if (!search) return undefined;
  return (emitter) =>
    arrayOfParts(emitter, text, 3, (append) => {
      const { f } = emitter;
      const copied = f.let(sliceStart(text));
      search.each(emitter, text, copied, ({ group }) =>
        f.if(isZero(isIgnored(group(0), copied)), () => {
          append(sliceBetween(copied, sliceStart(group(0))));
          f.set(copied, sliceEnd(group(0)));
        }),
      );
      append(sliceBetween(copied, sliceEnd(text)));
    });
}

const stringToArray: Intrinsic = (args) => (emitter) => {
  const { f, deferIf } = emitter;
  const [text, separator] = args.map(({ parts }) => parts[0]);
  const present = allValid(args);
  if (present) deferIf(isZero(present));
  deferIf(or(isZero(sliceLength(text)), isZero(sliceLength(separator))));
  return arrayOfParts(emitter, text, 3, (append) => {
    const at = f.let(sliceStart(text));
    f.loop((again) => {
      const after = f.let(f.call('findAfter', 'i32', at, sliceEnd(text), separator));
      append(sliceBetween(at, select(after, sub(after, sliceLength(separator)), sliceEnd(text))));
      f.set(at, after);
      f.branchIf(after, again);
    });
  });
};

// prettier-ignore
export const SPLITTING_INTRINSICS: Intrinsics = {
  ...synonyms('regexp_match', ['text,text', 'text,text,text'],
    withPattern((text, pattern, options = '') => groupsOfFirstMatch(text, compileRegex(pattern, options)))),
  ...synonyms('regexp_extract_all', ['text,text', 'text,text,any'],
    withPattern((text, pattern, group = 1) => groupOfEachMatch(text, compileJavaRegex(pattern), group))),
  ...synonyms('regexp_split_to_array', ['text,text', 'text,text,text'],
    withPattern((text, pattern, options = '') => splitting(text, compileRegex(pattern, options),
      (match, copied) => or(eq(sliceStart(match), sliceEnd(text)), eq(sliceEnd(match), copied))))),
  ...synonyms('split', ['text,text', 'text,text,any'],
    withPattern((text, pattern, limit = 0) => pattern === '' || limit > 0 ? undefined :
      splitting(text, compileJavaRegex(pattern), (match) => eq(sliceEnd(match), sliceStart(text))))),
  'string_to_array(text,text)': stringToArray,
};
