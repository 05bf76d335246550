import { SqlError } from '../../catalog/errors.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { AdaptiveRun, type RunContext } from './adaptive-run.js';
import type { ResultChunk } from './result-chunk.js';
import { InconsistentRerun } from './stages/stage.js';

/** A result that a lost executor could change is held back up to this size, so that the query can still start again. */
const HELD_BYTES = 16 * 2 ** 20;

/** Where redoing only the lost tasks could mix two versions of some rows, the whole query starts again. */
export async function* runWithRestarts(plan: PhysicalPlan, context: RunContext): AsyncGenerator<ResultChunk> {
  for (let attempt = 1; ; attempt++) {
    const run = new AdaptiveRun(context);
    let hasYielded = false;
    try {
      const last = await run.prepare(plan);
      const held: ResultChunk[] = [];
      let bytes = 0;
      let mayChange: boolean | undefined;
      for await (const chunk of run.results(last)) {
        held.push(chunk);
        bytes += chunk.views.bytes.length;
        if (!hasYielded && bytes < HELD_BYTES && (mayChange ??= last.inputsMayChange)) continue;
        hasYielded = true;
        yield* held.splice(0);
      }
      return yield* held;
    } catch (error) {
      if (!(error instanceof InconsistentRerun)) throw error;
      if (hasYielded || attempt >= context.settings['spark.stage.maxConsecutiveAttempts']) {
        throw new SqlError('40001', 'an executor was lost, and its work cannot be repeated exactly', {
          hint: 'Run the statement again.',
        });
      }
    } finally {
      run.cancel();
    }
  }
}
