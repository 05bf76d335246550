import { SqlError } from '../../errors.js';
import type { Present } from '../../types/value.js';
import type { Body, ScalarFunction } from '../definition.js';

/** Trying a pattern takes the planner's time. */
const MAX_TRIED_LENGTH = 2000;
const MAX_VERDICTS = 64;

function succeeds(body: Body, constants: readonly Present[]): boolean {
  try {
    body('', ...constants);
    return true;
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

/** For a function of a text, strings and integers whose errors do not depend on the text, so that one trial tells. */
export function totalInText(newBody: () => Body): Pick<ScalarFunction, 'totalWith'> {
  const verdicts = new Map<string, boolean>();
  return {
    totalWith(constants) {
      const key = JSON.stringify(constants);
      if (key.length > MAX_TRIED_LENGTH) return false;
      if (!verdicts.has(key)) {
        if (verdicts.size >= MAX_VERDICTS) verdicts.clear();
        verdicts.set(key, succeeds(newBody(), constants));
      }
      return verdicts.get(key) as boolean;
    },
  };
}
