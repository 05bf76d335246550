import { lowerCase } from '../../../catalog/functions/text/letter-case.js';
import { type LikePiece, piecesOf } from '../../../catalog/functions/text/like.js';
import { textConstant } from '../expressions/literals.js';
import { ONE, type Scalar, sliceEnd, sliceLength, sliceStart } from '../expressions/scalar.js';
import { add, and, type Code, constant, eq, ge, gt, isZero, load, lt, sub } from '../wasm/code.js';
import type { Label, Local } from '../wasm/function-builder.js';
import { always, type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';
import { changedCase } from './letter-case.js';

/** A pattern with more wildcards gets no code of its own. */
const MAX_WILDCARDS = 64;
const MAX_INLINE_BYTES = 32;
const BACKSLASH = 0x5c;

/** Compares up to 8 bytes at an address with no branch. */
function startsWithShort(start: Code, bytes: Buffer): Code {
  const expected = Buffer.concat([bytes], 8).readBigInt64LE();
  return eq(and(load('i64', start), (1n << BigInt(8 * bytes.length)) - 1n), expected);
}

function bytesAre({ k, f }: Emitter, start: Code, bytes: Buffer): Code {
  if (bytes.length > MAX_INLINE_BYTES)
    return f.call('equalBytes', 'i32', start, sliceStart(textConstant(k, bytes)), constant('i32', bytes.length));
  let same = startsWithShort(start, bytes.subarray(0, 8));
  for (let at = 8; at < bytes.length; at += 8)
    same = and(same, startsWithShort(add(start, at), bytes.subarray(at, at + 8)));
  return same;
}

/** The part of a text that is still to be matched. Each step narrows it, or leaves by `mismatch`. */
interface Rest {
  readonly at: Local;
  readonly end: Local;
  readonly mismatch: Label;
}

function takeFromStart(emitter: Emitter, { at, end, mismatch }: Rest, piece: LikePiece): void {
  const { f } = emitter;
  piece.forEach((run, i) => {
    if (i > 0) {
      f.branchIf(ge(at, end), mismatch);
      f.set(at, add(at, f.call('widthOfCharacter', 'i32', at)));
    }
    const bytes = Buffer.from(run);
    if (bytes.length === 0) return;
    f.branchIf(lt(sub(end, at), bytes.length), mismatch);
    f.branchIf(isZero(bytesAre(emitter, at, bytes)), mismatch);
    f.set(at, add(at, bytes.length));
  });
}

function takeFromEnd(emitter: Emitter, { at, end, mismatch }: Rest, piece: LikePiece): void {
  const { f } = emitter;
  piece.toReversed().forEach((run, i) => {
    if (i > 0) {
      f.branchIf(ge(at, end), mismatch);
      f.loop((again) => {
        f.set(end, sub(end, 1));
        f.branchIf(eq(and(load('u8', end), 0xc0), 0x80), again);
      });
    }
    const bytes = Buffer.from(run);
    if (bytes.length === 0) return;
    f.branchIf(lt(sub(end, at), bytes.length), mismatch);
    f.set(end, sub(end, bytes.length));
    f.branchIf(isZero(bytesAre(emitter, end, bytes)), mismatch);
  });
}

/** Goes on after the first place where the piece fits. */
function takeFirstFit(emitter: Emitter, rest: Rest, piece: LikePiece): void {
  const { k, f } = emitter;
  const { at, end, mismatch } = rest;
  const first = piece.findIndex((run) => run !== '');
  if (first < 0) return takeFromStart(emitter, rest, piece);
  takeFromStart(emitter, rest, [...piece.slice(0, first), '']);
  f.block((fits) =>
    f.loop((again) => {
      const after = f.let(f.call('findAfter', 'i32', at, end, textConstant(k, piece[first])));
      f.branchIf(isZero(after), mismatch);
      f.set(at, after);
      f.block((elsewhere) => {
        takeFromStart(emitter, { at, end, mismatch: elsewhere }, ['', ...piece.slice(first + 1)]);
        f.branch(fits);
      });
      f.set(at, sub(after, Buffer.byteLength(piece[first]) - 1));
      f.branch(again);
    }),
  );
}

/** Both ends are tried before any search. */
export function fitsPieces(emitter: Emitter, text: Code, [prefix, ...middle]: readonly LikePiece[]): Code {
  const { f } = emitter;
  const suffix = middle.pop();
  const fits = f.let(constant('i32', 0));
  f.block((mismatch) => {
    const rest = { at: f.let(sliceStart(text)), end: f.let(sliceEnd(text)), mismatch };
    takeFromStart(emitter, rest, prefix);
    if (suffix) takeFromEnd(emitter, rest, suffix);
    for (const piece of middle) takeFirstFit(emitter, rest, piece);
    f.set(fits, suffix ? ONE : eq(rest.at, rest.end));
  });
  return fits;
}

/** A pattern that ends in its escape may be an error. */
function matchAnyPattern({ f, deferIf }: Emitter, text: Code, pattern: Code): Code {
  f.if(sliceLength(pattern), () => deferIf(eq(load('u8', sub(sliceEnd(pattern), 1)), BACKSLASH)));
  return f.call('matchLike', 'i32', text, pattern);
}

const like =
  (ignoresCase: boolean): Intrinsic =>
  ([text, pattern]) =>
  (emitter) => {
    const { known } = pattern;
    const folded = ({ parts }: Scalar): Code => (ignoresCase ? changedCase(emitter, parts[0], 'lower') : parts[0]);
    const isPlain = typeof known === 'string' && !known.endsWith('\\');
    const pieces = isPlain ? piecesOf(ignoresCase ? lowerCase(known) : known) : undefined;
    return pieces && pieces.flat().length <= MAX_WILDCARDS
      ? [fitsPieces(emitter, folded(text), pieces)]
      : [matchAnyPattern(emitter, folded(text), folded(pattern))];
  };

function hasPartAt({ f }: Emitter, text: Code, part: Code, start: Code): Code {
  const has = f.let(constant('i32', 0));
  f.if(ge(sliceLength(text), sliceLength(part)), () =>
    f.set(has, f.call('equalBytes', 'i32', start, sliceStart(part), sliceLength(part))),
  );
  return has;
}

function contains({ f }: Emitter, text: Code, part: Code): Code {
  const has = f.let(ONE);
  f.if(sliceLength(part), () => f.set(has, gt(f.call('findAfter', 'i32', sliceStart(text), sliceEnd(text), part), 0)));
  return has;
}

/** With a constant part, it is a LIKE. */
const havingPart =
  (piecesAround: (part: string) => LikePiece[], test: (emitter: Emitter, text: Code, part: Code) => Code): Intrinsic =>
  (args, type) => {
    const [text, { known }] = args;
    if (typeof known !== 'string') return always(test)(args, type);
    return (emitter) => [fitsPieces(emitter, text.parts[0], piecesAround(known))];
  };

export const LIKE_INTRINSICS: Intrinsics = {
  ...synonyms('~~ like', ['text,text'], like(false)),
  ...synonyms('~~* ilike', ['text,text'], like(true)),
  ...synonyms(
    'starts_with ^@ startswith',
    ['text,text'],
    havingPart(
      (part) => [[part], ['']],
      (emitter, text, part) => hasPartAt(emitter, text, part, sliceStart(text)),
    ),
  ),
  'endswith(text,text)': havingPart(
    (part) => [[''], [part]],
    (emitter, text, part) => hasPartAt(emitter, text, part, sub(sliceEnd(text), sliceLength(part))),
  ),
  'contains(text,text)': always(contains),
};
