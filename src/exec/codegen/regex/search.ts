import type { RE2JS } from 're2js';
import type { LikePiece } from '../../../catalog/functions/text/like.js';
import { MAX_GROUPS, WORK_BYTES } from '../../kernels/regex-layout.js';
import type { Emitter } from '../intrinsics/intrinsic.js';
import { fitsPieces } from '../intrinsics/like.js';
import { textConstant } from '../expressions/literals.js';
import { sliceBetween, sliceEnd, sliceLength, sliceStart } from '../expressions/scalar.js';
import { add, type Code, constant, ge, gtU, isZero, load, lt, ne, sub } from '../wasm/code.js';
import type { Label } from '../wasm/function-builder.js';
import { automatonOf } from './automaton.js';
import { programOf } from './program.js';
import { onlyText, requiredText } from './required-text.js';
import { tableOf } from './table.js';

const BYTES_BETWEEN_CHECKS = 2 ** 24;

export interface Match {
  /** As a slice, or -1 for a group that took no part. Group 0 is the whole match. */
  group(number: number): Code;
  /** Ends the search. */
  readonly done: Label;
}

/** Emits one search, which gives what `searchRegex` in kernels/core/text/regex.ts does. */
type Searcher = (emitter: Emitter, text: Code, from: Code, work?: Code) => Code;

const byText =
  (sought: string): Searcher =>
  ({ k, f }, text, from, work) => {
    const after = f.let(f.call('findAfter', 'i32', from, sliceEnd(text), textConstant(k, sought)));
    if (work) f.store('i64', work, 0, sliceBetween(sub(after, Buffer.byteLength(sought)), after));
    return ne(after, 0);
  };

const byTable =
  (table: Uint8Array, groupCount: number): Searcher =>
  ({ k, f }, text, from, work = constant('i32', 0)) => {
    const address = add(k.constantsAddress, k.addConstant(table));
    return f.call('searchRegex', 'i32', address, text, from, work, constant('i32', groupCount));
  };

/** Emits searches for one regular expression. */
export class RegexSearch {
  private constructor(
    private readonly search: Searcher,
    private readonly groups: readonly number[] = [],
    private readonly required?: readonly LikePiece[],
  ) {}

  /** `wanted` are the groups to find; without it, only `test` works. Undefined for a pattern that is left to the body. */
  static of(regex: RE2JS, wanted?: readonly number[]): RegexSearch | undefined {
    const groups = wanted && [...new Set(wanted)].filter((group) => group > 0);
    const program = programOf(regex);
    if (!program || (groups && groups.length > MAX_GROUPS)) return undefined;
    const sought = groups?.length ? undefined : onlyText(program);
    if (sought) return new RegexSearch(byText(sought));
    const automaton = automatonOf(program, groups);
    if (!automaton) return undefined;
    return new RegexSearch(byTable(tableOf(automaton, !!groups), groups?.length ?? 0), groups, requiredText(program));
  }

  test(emitter: Emitter, text: Code): Code {
    const { f } = emitter;
    const found = f.let(this.mayMatch(emitter, text));
    f.if(found, () => f.set(found, this.search(emitter, text, sliceStart(text))));
    return found;
  }

  /** Runs `onMatch` for the matches that start at the address `start` or later, as `matches` in the catalog finds them. */
  each(emitter: Emitter, text: Code, start: Code, onMatch: (match: Match) => void): void {
    const { k, f, deferIf } = emitter;
    const work = k.scratch(WORK_BYTES, 'regular expression');
    const group = (number: number): Code => load('i64', work, 8 * (this.groups.indexOf(number) + 1));
    const from = f.let(start);
    f.block((done) => {
      f.branchIf(isZero(this.mayMatch(emitter, text)), done);
      f.loop((again) => {
        const found = f.let(this.search(emitter, text, from, work));
        f.branchIf(isZero(found), done);
        deferIf(lt(found, 0));
        onMatch({ group, done });
        checkCancelledAfter(emitter, sub(sliceEnd(text), from));
        f.set(from, sliceEnd(group(0)));
        f.branchIf(sliceLength(group(0)), again);
        f.branchIf(ge(from, sliceEnd(text)), done);
        f.set(from, f.call('skipCharacters', 'i32', from, sliceEnd(text), constant('i32', 1)));
        f.branch(again);
      });
    });
  }

  private mayMatch(emitter: Emitter, text: Code): Code {
    return this.required ? fitsPieces(emitter, text, this.required) : constant('i32', 1);
  }
}

/** One search is linear, but each of a text's many may read on to its end. */
function checkCancelledAfter({ k, f }: Emitter, bytes: Code): void {
  const total = k.scratch(8, 'bytes searched');
  f.store('i32', total, 0, add(load('i32', total), bytes));
  f.if(gtU(load('i32', total), BYTES_BETWEEN_CHECKS), () => {
    f.store('i32', total, 0, 0);
    k.callHost((context) => () => context.checkCancelled?.());
  });
}
