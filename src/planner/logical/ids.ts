import { countStep } from '../time-slice.js';

let last = 0;

/** For columns and for physical nodes. An id need only be unique within its query. */
export function newId(): number {
  countStep();
  return ++last;
}

/** Goes with a plan to another thread, which then skips to it. */
export const lastId = (): number => last;

export function skipIdsTo(id: number): void {
  last = Math.max(last, id);
}
