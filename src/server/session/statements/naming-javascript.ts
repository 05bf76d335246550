import { SqlError } from '../../../catalog/errors.js';
import type { PlacedFunction } from '../../../catalog/user-functions/definition.js';
import type { Action } from './action.js';

/** A timeout, a cancel request, a lack of memory, or the loss of an executor. */
const ENDED_FROM_OUTSIDE = /^(57014|53200|58000|XX000)$/;

/** A body that is stopped from outside cannot name itself, so the error names those that the statement calls. */
export function namingJavascript(action: Action, called: Iterable<PlacedFunction>): Action {
  const names = new Set([...called].filter(({ language }) => language === 'javascript').map(({ name }) => name));
  if (names.size === 0) return action;
  const note = `in a statement that calls the JavaScript function${names.size > 1 ? 's' : ''} ${[...names].join(', ')}`;
  return {
    ...action,
    async *run(signal, input) {
      try {
        return yield* action.run(signal, input);
      } catch (error) {
        if (!(error instanceof SqlError && ENDED_FROM_OUTSIDE.test(error.code))) throw error;
        throw new SqlError(error.code, `${error.message}, ${note}`, error.details);
      }
    },
  };
}
