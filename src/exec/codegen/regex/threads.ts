// A thread is one way in which a program may have read the text so far. Threads are listed with the preferred one first.
import type { Side } from './alphabet.js';
import { CONDITIONS, type Program } from './program.js';

/** How a thread came to be. */
export interface Origin {
  /** The place in its list of the thread that it continues. */
  readonly parent: number;
  /** The marks that it has just passed, as bits. */
  readonly marks: number;
}

export interface Thread {
  readonly instruction: number;
  /** Orders threads by where they started, if the longest match is wanted. Otherwise it is 0. */
  readonly age: number;
}

export interface Advance {
  /** Each is about to read. */
  readonly waiting: readonly (Thread & Origin)[];
  /** The thread that matches here. Those that it beats are gone. */
  readonly match?: Origin;
  readonly instructionsRun: number;
}

/** The mark of a thread that starts here, and so has no parent. */
const MATCH_START = 1;

const movedTo = ({ age, parent, marks }: Thread & Origin, instruction: number, passed = 0): Thread & Origin => ({
  instruction,
  age,
  parent,
  marks: marks | passed,
});

function conditionsBetween(before: Side, after: Side): number {
  const { textStart, lineStart, textEnd, lineEnd, wordEdge, noWordEdge } = CONDITIONS;
  return (
    (before === 'edge' ? textStart | lineStart : before === 'newline' ? lineStart : 0) |
    (after === 'edge' ? textEnd | lineEnd : after === 'newline' ? lineEnd : 0) |
    ((before === 'word') === (after === 'word') ? noWordEdge : wordEdge)
  );
}

/**
 * Runs the threads, and a new one if `startsAnother`, up to where each must read a character. Of two that meet, the
 * preferred one goes on. Only the marks of `groups` are kept, which are numbered from 1 by their place in that list.
 */
export function advance(
  program: Program,
  groups: readonly number[],
  threads: readonly Thread[],
  startsAnother: boolean,
  [before, after]: readonly [Side, Side],
): Advance {
  const holding = conditionsBetween(before, after);
  const pending = threads.map(({ instruction, age }, parent) => ({ instruction, age, parent, marks: 0 }));
  const youngest = program.takesLongest ? threads.length : 0;
  if (startsAnother) pending.push({ instruction: program.start, age: youngest, parent: 0, marks: MATCH_START });
  pending.reverse();

  const seen = new Set<number>();
  const waiting: (Thread & Origin)[] = [];
  let match: (Thread & Origin) | undefined;
  for (let thread = pending.pop(); thread; thread = pending.pop()) {
    if (match && (!program.takesLongest || thread.age > match.age)) break;
    if (seen.has(thread.instruction)) continue;
    seen.add(thread.instruction);
    const step = program.instructions[thread.instruction];
    if (step.kind === 'read') waiting.push(thread);
    else if (step.kind === 'match') match = thread;
    else if (step.kind === 'fork') pending.push(movedTo(thread, step.otherwise), movedTo(thread, step.next));
    else if (step.kind === 'pass' && (step.conditions & ~holding) === 0) {
      const { next, mark = 0 } = step;
      const group = groups.indexOf(mark >> 1) + 1;
      pending.push(movedTo(thread, next, group > 0 ? 1 << (2 * group + (mark & 1)) : 0));
    }
  }
  return { waiting, match, instructionsRun: seen.size };
}
