import { startsWithShort } from '../compare.js';
import { textConstant } from '../literals.js';
import { sliceLength, sliceStart } from '../scalar.js';
import { add, type Code, constant, eq, gtU, isZero, lt, ne, or, shl, sub, toI64 } from '../wasm/code.js';
import type { Emitter, FastPath, Intrinsic, Intrinsics } from './intrinsic.js';

/** Longer text is left to the body, which knows the limit. */
const MAX_JOINED_BYTES = 2 ** 28;

const endOf = (slice: Code): Code => add(sliceStart(slice), sliceLength(slice));

function bytesAre({ k, f }: Emitter, start: Code, bytes: Buffer): Code {
  if (bytes.length <= 8) return startsWithShort(start, bytes);
  return f.call('equalBytes', 'i32', start, sliceStart(textConstant(k, bytes)), constant('i32', bytes.length));
}

/** A pattern whose only wildcard is `%` is a prefix, a suffix, and searches between them. */
const matchPieces =
  (text: Code, pieces: Buffer[]): FastPath =>
  (emitter) => {
    const { k, f } = emitter;
    const [prefix, ...middle] = pieces;
    const suffix = middle.pop();
    const least = pieces.reduce((total, piece) => total + piece.length, 0);
    const matches = f.let(constant('i32', 0));
    f.block((done) => {
      f.branchIf(suffix ? lt(sliceLength(text), least) : ne(sliceLength(text), least), done);
      if (prefix.length > 0) f.branchIf(isZero(bytesAre(emitter, sliceStart(text), prefix)), done);
      const end = f.let(sub(endOf(text), suffix?.length ?? 0));
      if (suffix?.length) f.branchIf(isZero(bytesAre(emitter, end, suffix)), done);
      const at = f.let(add(sliceStart(text), prefix.length));
      for (const piece of middle.filter(({ length }) => length > 0)) {
        f.set(at, f.call('findAfter', 'i32', at, end, textConstant(k, piece)));
        f.branchIf(isZero(at), done);
      }
      f.set(matches, 1);
    });
    return [matches];
  };

const like: Intrinsic = ([text, { known: pattern }]) => {
  if (typeof pattern !== 'string' || pattern.endsWith('\\')) return undefined;
  if (/[_\\]/.test(pattern)) return ({ k, f }) => [f.call('matchLike', 'i32', text.parts[0], textConstant(k, pattern))];
  return matchPieces(
    text.parts[0],
    pattern.split('%').map((piece) => Buffer.from(piece)),
  );
};

const substring: Intrinsic =
  ([
    {
      parts: [text],
    },
    from,
    count,
  ]) =>
  ({ f, deferIf }) => {
    deferIf(lt(from.parts[0], 1));
    if (count) deferIf(lt(count.parts[0], 0));
    const start = f.let(f.call('skipCharacters', 'i32', sliceStart(text), endOf(text), sub(from.parts[0], 1)));
    const end = count ? f.call('skipCharacters', 'i32', start, endOf(text), count.parts[0]) : endOf(text);
    return [or(toI64(start), shl(toI64(sub(end, start)), 32))];
  };

const changeCase =
  (firstLetter: string): Intrinsic =>
  ([text]) =>
  ({ k, f, deferIf }) => {
    const result = f.let(
      f.call('changeAsciiCase', 'i64', k.heap, text.parts[0], constant('i32', firstLetter.charCodeAt(0))),
    );
    deferIf(eq(result, -1));
    return [result];
  };

const length: Intrinsic =
  ([text]) =>
  ({ f }) => [f.call('countCharacters', 'i32', text.parts[0])];

export const TEXT_INTRINSICS: Intrinsics = {
  '~~(text,text)': like,
  'substring(text,int4,int4)': substring,
  'substring(text,int4)': substring,
  'substr(text,int4,int4)': substring,
  'substr(text,int4)': substring,
  'length(text)': length,
  'char_length(text)': length,
  'lower(text)': changeCase('A'),
  'upper(text)': changeCase('a'),
  '||(text,text)':
    ([a, b]) =>
    ({ k, f, deferIf }) => {
      deferIf(gtU(add(sliceLength(a.parts[0]), sliceLength(b.parts[0])), MAX_JOINED_BYTES));
      return [f.call('concatenate', 'i64', k.heap, a.parts[0], b.parts[0])];
    },
};
