import type { Definition } from '../definition.js';
import type { Unary } from '../plan.js';
import { isSingle, SINGLE, UNKNOWN } from '../properties.js';

/** Runs its input's tasks as at most `count` tasks, with no shuffle. */
export interface Coalesce extends Unary<'coalesce'> {
  readonly count: number;
}

export const coalesce: Definition<Coalesce> = {
  describe: ({ count }) => `Coalesce ${count}`,
  distribution: ({ count, input }) => (count === 1 || isSingle(input) ? SINGLE : UNKNOWN),
  demandsOnInput: (_, demands) => demands,
};
