// Functions that measure a text, or give a part of it.
import { textConstant } from '../expressions/literals.js';
import { ONE, sliceBetween, sliceEnd, sliceLength, sliceStart, ZERO } from '../expressions/scalar.js';
import { add, type Code, eq, gt, isZero, lt, or, select, sub } from '../wasm/code.js';
import { always, type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

const MIN_INT4 = -(2 ** 31);

export const characterCount = ({ f }: Emitter, text: Code): Code => f.call('countCharacters', 'i32', text);

/** The address after `count` characters, or for a negative count before so many at the end. It stays within the text. */
function placeAt({ f, deferIf }: Emitter, text: Code, count: Code): Code {
  const place = f.local('i32');
  deferIf(eq(count, MIN_INT4));
  f.if(
    lt(count, 0),
    () => f.set(place, f.call('skipBack', 'i32', sliceStart(text), sliceEnd(text), sub(ZERO, count))),
    () => f.set(place, f.call('skipCharacters', 'i32', sliceStart(text), sliceEnd(text), count)),
  );
  return place;
}

export const left = (emitter: Emitter, text: Code, count: Code): Code =>
  emitter.f.let(sliceBetween(sliceStart(text), placeAt(emitter, text, count)));

const after = (emitter: Emitter, text: Code, count: Code): Code =>
  emitter.f.let(sliceBetween(placeAt(emitter, text, count), sliceEnd(text)));

const right = (emitter: Emitter, text: Code, count: Code): Code =>
  select(count, after(emitter, text, emitter.f.let(sub(ZERO, count))), 0);

function substring(emitter: Emitter, text: Code, from: Code, count?: Code): Code {
  emitter.deferIf(or(lt(from, 1), count ? lt(count, 0) : ZERO));
  const rest = after(emitter, text, emitter.f.let(sub(from, 1)));
  return count ? left(emitter, rest, count) : rest;
}

const atLeastZero = ({ f }: Emitter, count: Code): Code => f.let(select(gt(count, 0), count, 0));

function sparkSubstring(emitter: Emitter, text: Code, from: Code, count?: Code): Code {
  const { f, deferIf } = emitter;
  // A start before the text uses up some of the count.
  if (count) f.if(lt(from, 0), () => deferIf(lt(add(from, characterCount(emitter, text)), 0)));
  const rest = after(emitter, text, f.let(sub(from, gt(from, 0))));
  return count ? left(emitter, rest, atLeastZero(emitter, count)) : rest;
}

/** Spark's functions of this kind take bytes too. */
const ofText =
  (intrinsic: Intrinsic): Intrinsic =>
  (args, type) =>
    type.kind === 'text' ? intrinsic(args, type) : undefined;

function position({ f, deferIf }: Emitter, text: Code, pattern: Code): Code {
  deferIf(isZero(sliceLength(pattern)));
  return f.call('findPosition', 'i32', text, pattern);
}

function locate(emitter: Emitter, pattern: Code, text: Code, from?: Code): Code {
  if (!from) return position(emitter, text, pattern);
  const found = emitter.f.let(position(emitter, substring(emitter, text, from), pattern));
  return select(found, add(found, sub(from, 1)), 0);
}

/** The kernel takes a text, a delimiter that is not empty, and a count that is not 0. */
const cutting = (kernel: string): Intrinsic =>
  always(({ f, deferIf }, text, delimiter, count) => {
    deferIf(or(isZero(sliceLength(delimiter)), isZero(count)));
    return f.call(kernel, 'i64', text, delimiter, count);
  });

const trim = (atStart: Code, atEnd: Code): Intrinsic =>
  always(({ k, f }, text, unwanted = textConstant(k, ' ')) =>
    f.call('trimText', 'i64', text, unwanted, atStart, atEnd),
  );

const firstCodePoint = ({ f }: Emitter, text: Code): Code =>
  select(sliceLength(text), f.call('codePointAt', 'i32', sliceStart(text)), 0);

// prettier-ignore
export const TEXT_INTRINSICS: Intrinsics = {
  ...synonyms('substring substr', ['text,int4', 'text,int4,int4'], always(substring)),
  ...synonyms('spark.substring', ['any,any', 'any,any,any'], ofText(always(sparkSubstring))),
  'left(text,int4)': always(left),
  'right(text,int4)': always(right),
  'spark.left(any,any)': ofText(always((emitter, text, count) => left(emitter, text, atLeastZero(emitter, count)))),
  'spark.right(text,any)': always((emitter, text, count) => right(emitter, text, atLeastZero(emitter, count))),
  ...synonyms('length char_length character_length', ['text'], always(characterCount)),
  'octet_length(text)': always((_, text) => sliceLength(text)),
  'ascii(text)': always(firstCodePoint),
  ...synonyms('btrim', ['text', 'text,text'], trim(ONE, ONE)),
  ...synonyms('ltrim', ['text', 'text,text'], trim(ONE, ZERO)),
  ...synonyms('rtrim', ['text', 'text,text'], trim(ZERO, ONE)),
  ...synonyms('strpos position instr', ['text,text'], always(position)),
  ...synonyms('locate', ['text,text', 'text,text,any'], always(locate)),
  'split_part(text,text,int4)': cutting('splitPart'),
  'substring_index(text,text,any)': cutting('substringIndex'),
};
