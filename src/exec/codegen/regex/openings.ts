import type { Alphabet } from './alphabet.js';
import { CONDITIONS, conditionsIn, type Program, successorsOf } from './program.js';

/** As many as kernels/core/text/regex.ts looks at. */
const LENGTH = 3;

/**
 * The symbols that can be the first, the second and the third from where a match starts. Undefined if that says too
 * little: a match can be empty, or starts only after a line break.
 */
export function openingsOf(program: Program, { sides, readBy }: Alphabet): Set<number>[] | undefined {
  if (conditionsIn(program) & CONDITIONS.lineStart) return undefined;
  const openings: Set<number>[] = [];
  let reached = new Set([program.start]);
  while (openings.length < LENGTH) {
    const [symbols, following] = [new Set<number>(), new Set<number>()];
    for (const at of reached) {
      const step = program.instructions[at];
      if (step.kind === 'match') {
        if (openings.length === 0) return undefined;
        following.add(at);
      }
      for (const symbol of step.kind === 'match' ? sides.keys() : readBy[at]) symbols.add(symbol);
      for (const next of successorsOf(step)) (step.kind === 'read' ? following : reached).add(next);
    }
    openings.push(symbols);
    reached = following;
  }
  return openings;
}
