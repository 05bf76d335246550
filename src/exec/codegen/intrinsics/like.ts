import { lowerCase } from '../../../catalog/functions/letter-case.js';
import { startsWithShort } from '../compare.js';
import { textConstant } from '../literals.js';
import { type Scalar, sliceEnd, sliceLength, sliceStart } from '../scalar.js';
import { add, type Code, constant, isZero, lt, ne, sub } from '../wasm/code.js';
import type { Emitter, FastPath, Intrinsics } from './intrinsic.js';
import { changedCase } from './text.js';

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
      const end = f.let(sub(sliceEnd(text), suffix?.length ?? 0));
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

function matching(text: Code, pattern: string): FastPath {
  if (/[_\\]/.test(pattern)) return ({ k, f }) => [f.call('matchLike', 'i32', text, textConstant(k, pattern))];
  return matchPieces(
    text,
    pattern.split('%').map((piece) => Buffer.from(piece)),
  );
}

/** One that ends in its escape may be an error. */
const safePattern = ({ known }: Scalar): string | undefined =>
  typeof known === 'string' && !known.endsWith('\\') ? known : undefined;

export const LIKE_INTRINSICS: Intrinsics = {
  '~~(text,text)': ([text, given]) => {
    const pattern = safePattern(given);
    return pattern === undefined ? undefined : matching(text.parts[0], pattern);
  },
  '~~*(text,text)': ([text, given]) => {
    const pattern = safePattern(given);
    if (pattern === undefined) return undefined;
    return (emitter) => matching(changedCase(emitter, text.parts[0], 'A'), lowerCase(pattern))(emitter);
  },
  'starts_with(text,text)': ([text, { known }]) =>
    typeof known === 'string' ? matchPieces(text.parts[0], [Buffer.from(known), Buffer.alloc(0)]) : undefined,
};
