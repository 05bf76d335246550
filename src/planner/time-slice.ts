// Planning is synchronous. On the driver's thread it gets a slice of time, and what outlasts that starts again aside.

const STEPS_PER_LOOK = 256;
const OVERRUN = Symbol('overrun');

let deadline = Infinity;
let steps = 0;

/** For a step that may take long by itself, or that is known to be about to. */
export function checkSlice(isLong = false): void {
  if (deadline === Infinity || (!isLong && performance.now() < deadline)) return;
  deadline = -Infinity;
  throw OVERRUN;
}

/** Called by the few functions that every walk over a plan goes through. */
export function countStep(): void {
  if (deadline !== Infinity && ++steps % STEPS_PER_LOOK === 0) checkSlice();
}

/** Undefined when the work ran out of time, even if it caught that and went on. */
export function withinSlice<Result>(milliseconds: number, work: () => Result): Result | undefined {
  if (milliseconds === 0) return undefined;
  deadline = performance.now() + milliseconds;
  try {
    const result = work();
    return deadline === -Infinity ? undefined : result;
  } catch (error) {
    if (deadline === -Infinity) return undefined;
    throw error;
  } finally {
    deadline = Infinity;
  }
}
