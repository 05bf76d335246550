// A partial aggregate is there only to shorten the shuffle, so it keeps few enough groups to stay in the processor's
// cache, and does no more than pays. What it does next goes by its hit rate: the share of rows that found their group.
import type { Batch } from '../../memory/batch.js';
import type { Batches, OperatorContext } from '../context.js';
import { Aggregation, type AggregationSpec } from './aggregation.js';

/** The hit rate is measured over each doubling of the groups from the first number, and acted on from the second. */
const MEASURED_GROUPS = 4096;
const CACHED_GROUPS = 16_384;
/** Looking up more groups than this costs more than shuffling their rows. */
const MAX_GROUPS = 400_000;
/** Evenly spread keys double the odds of a hit when the groups double. Skewed or clustered keys hardly raise them. */
const RISING_ODDS = 1.5;
/** Below this, looking groups up costs more than it saves. */
const POOR_HIT_RATE = 0.3;
/** After giving up, this many times the rows seen go through before it tries again. */
const BYPASS_FACTOR = 32;

const oddsOf = (rate: number): number => rate / (1 - rate);

/** The state of a round at a point where its hit rate was measured. */
interface Measure {
  readonly rows: number;
  readonly groups: number;
  readonly hitRate: number;
}

const START: Measure = { rows: 0, groups: 0, hitRate: 1 };

/** May give a group several times, so it never spills: it sends on what it has, and starts a new round. */
export function* reduce(input: Batches, spec: AggregationSpec, context: OperatorContext): Generator<Batch> {
  const aggregation = new Aggregation(context, spec);
  let last = START;
  let rows = 0;
  let rowsToBypass = 0;
  for (const batch of input) {
    if (rowsToBypass > 0) {
      rowsToBypass -= batch.rows;
      yield aggregation.eachAlone(batch);
      continue;
    }
    aggregation.add(batch);
    rows += batch.rows;
    const groups = aggregation.groupCount;
    const isFull = context.isOverBudget(2 * aggregation.bytes);
    if (groups < Math.max(MEASURED_GROUPS, 2 * last.groups) && !isFull) continue;
    const hitRate = 1 - (groups - last.groups) / (rows - last.rows);
    const couldHoldAll = oddsOf(hitRate) > RISING_ODDS * oddsOf(last.hitRate) && groups < hitRate * MAX_GROUPS;
    last = { rows, groups, hitRate };
    if (!isFull && (groups < CACHED_GROUPS || couldHoldAll)) continue;
    if (hitRate < POOR_HIT_RATE) rowsToBypass = BYPASS_FACTOR * rows;
    [last, rows] = [START, 0];
    yield* aggregation.drain();
  }
  yield* aggregation.drain();
}
