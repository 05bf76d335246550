import { ONE, sliceEnd, sliceLength, sliceStart } from '../scalar.js';
import { add, type Code, constant, eq, gtU, isZero, lt, or, select, shl, sub, toI64 } from '../wasm/code.js';
import type { Emitter, Intrinsic, Intrinsics } from './intrinsic.js';

/** Longer text is left to the body, which knows the limit. */
const MAX_BUILT_BYTES = 2 ** 24;

/** An intrinsic that serves any arguments, each of one part. */
const always =
  (emit: (emitter: Emitter, ...args: Code[]) => Code): Intrinsic =>
  (args) =>
  (emitter) => [emit(emitter, ...args.map(({ parts }) => parts[0]))];

/** Calls a kernel that gives -1 for what it cannot do. */
function attempt({ f, deferIf }: Emitter, kernel: string, ...args: Code[]): Code {
  const result = f.let(f.call(kernel, 'i64', ...args));
  deferIf(eq(result, -1));
  return result;
}

export const changedCase = (emitter: Emitter, text: Code, firstLetter: 'A' | 'a'): Code =>
  attempt(emitter, 'changeAsciiCase', emitter.k.heap, text, constant('i32', firstLetter.charCodeAt(0)));

function substring({ f, deferIf }: Emitter, text: Code, from: Code, count?: Code): Code {
  deferIf(lt(from, 1));
  if (count) deferIf(lt(count, 0));
  const start = f.let(f.call('skipCharacters', 'i32', sliceStart(text), sliceEnd(text), sub(from, 1)));
  const end = count ? f.call('skipCharacters', 'i32', start, sliceEnd(text), count) : sliceEnd(text);
  return or(toI64(start), shl(toI64(sub(end, start)), 32));
}

const length = ({ f }: Emitter, text: Code): Code => f.call('countCharacters', 'i32', text);

function right(emitter: Emitter, text: Code, count: Code): Code {
  emitter.deferIf(lt(count, 0));
  const skipped = emitter.f.let(sub(length(emitter, text), count));
  return substring(emitter, text, emitter.f.let(select(lt(skipped, 0), ONE, add(skipped, 1))));
}

function position({ f, deferIf }: Emitter, text: Code, pattern: Code): Code {
  deferIf(isZero(sliceLength(pattern)));
  return f.call('findPosition', 'i32', text, pattern);
}

function splitPart({ f, deferIf }: Emitter, text: Code, separator: Code, part: Code): Code {
  deferIf(or(isZero(sliceLength(separator)), lt(part, 1)));
  return f.call('splitPart', 'i64', text, separator, part);
}

function replace(emitter: Emitter, text: Code, pattern: Code, replacement: Code): Code {
  emitter.deferIf(isZero(sliceLength(pattern)));
  return attempt(emitter, 'replaceAll', emitter.k.heap, text, pattern, replacement, constant('i32', MAX_BUILT_BYTES));
}

function concatenate({ k, f, deferIf }: Emitter, a: Code, b: Code): Code {
  deferIf(gtU(add(sliceLength(a), sliceLength(b)), MAX_BUILT_BYTES));
  return f.call('concatenate', 'i64', k.heap, a, b);
}

const trim = (atStart: 0 | 1, atEnd: 0 | 1): Intrinsic =>
  always(({ f }, text) => f.call('trimSpaces', 'i64', text, constant('i32', atStart), constant('i32', atEnd)));

export const TEXT_INTRINSICS: Intrinsics = {
  'substring(text,int4,int4)': always(substring),
  'substring(text,int4)': always(substring),
  'substr(text,int4,int4)': always(substring),
  'substr(text,int4)': always(substring),
  'left(text,int4)': always((emitter, text, count) => substring(emitter, text, ONE, count)),
  'right(text,int4)': always(right),
  'length(text)': always(length),
  'char_length(text)': always(length),
  'octet_length(text)': always((_, text) => sliceLength(text)),
  'lower(text)': always((emitter, text) => changedCase(emitter, text, 'A')),
  'upper(text)': always((emitter, text) => changedCase(emitter, text, 'a')),
  'btrim(text)': trim(1, 1),
  'ltrim(text)': trim(1, 0),
  'rtrim(text)': trim(0, 1),
  'strpos(text,text)': always(position),
  'position(text,text)': always(position),
  'split_part(text,text,int4)': always(splitPart),
  'replace(text,text,text)': always(replace),
  '||(text,text)': always(concatenate),
};
