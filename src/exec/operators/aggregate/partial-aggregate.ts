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
/** Above the first rate, starting afresh loses little; below the second, looking groups up is a waste. */
const GOOD_HIT_RATE = 0.5;
const POOR_HIT_RATE = 0.12;
/** After giving up, this many times the rows seen go through before it tries again. */
const BYPASS_FACTOR = 32;

const oddsOf = (rate: number): number => rate / (1 - rate);

/** Each way of treating rows takes batches for as long as it pays. */
class Reducer {
  hasEnded = false;
  private readonly aggregation: Aggregation;
  private readonly batches: Iterator<Batch>;

  constructor(
    input: Batches,
    spec: AggregationSpec,
    private readonly context: OperatorContext,
  ) {
    this.aggregation = new Aggregation(context, spec);
    this.batches = input[Symbol.iterator]();
  }

  *round(): Generator<Batch> {
    const { rows, hitRate } = this.collect();
    if (hitRate >= POOR_HIT_RATE && hitRate < GOOD_HIT_RATE) yield* this.keepCommonGroups(hitRate / 2);
    yield* this.aggregation.drain();
    if (hitRate < POOR_HIT_RATE) yield* this.bypass(BYPASS_FACTOR * rows);
  }

  private next(): Batch | undefined {
    const next = this.hasEnded ? undefined : this.batches.next();
    this.hasEnded = !next || next.done === true;
    return next?.value as Batch | undefined;
  }

  private get isFull(): boolean {
    return this.context.isOverBudget(2 * this.aggregation.bytes);
  }

  /** Adds groups until they fill the cache, and beyond that while it looks as if all could be held. */
  private collect(): { rows: number; hitRate: number } {
    const { aggregation } = this;
    let rows = 0;
    let last = { rows, groups: 0, hitRate: 1 };
    for (let batch = this.next(); batch; batch = this.next()) {
      aggregation.add(batch);
      rows += batch.rows;
      const { isFull } = this;
      const groups = aggregation.groupCount;
      if (groups < Math.max(MEASURED_GROUPS, 2 * last.groups) && !isFull) continue;
      const hitRate = 1 - (groups - last.groups) / (rows - last.rows);
      const couldHoldAll = oddsOf(hitRate) > RISING_ODDS * oddsOf(last.hitRate) && groups < hitRate * MAX_GROUPS;
      if (isFull || (groups >= CACHED_GROUPS && !couldHoldAll)) return { rows, hitRate };
      last = { rows, groups, hitRate };
    }
    return { rows, hitRate: 1 };
  }

  /** The common keys of skewed data are among the first to come. Rows of other keys go on as they are. */
  private *keepCommonGroups(leastHitRate: number): Generator<Batch> {
    let [rows, hits] = [0, 0];
    while (!this.isFull) {
      const batch = this.next();
      if (!batch) return;
      const others = this.aggregation.addKnown(batch);
      if (others.rows > 0) yield others;
      rows += batch.rows;
      hits += batch.rows - others.rows;
      if (rows < MEASURED_GROUPS) continue;
      if (hits < leastHitRate * rows) return;
      [rows, hits] = [0, 0];
    }
  }

  private *bypass(rows: number): Generator<Batch> {
    for (let batch; rows > 0 && (batch = this.next()); rows -= batch.rows) yield this.aggregation.eachAlone(batch);
  }
}

/** May give a group several times, so it never spills: it sends on what it has. */
export function* reduce(input: Batches, spec: AggregationSpec, context: OperatorContext): Generator<Batch> {
  const reducer = new Reducer(input, spec, context);
  while (!reducer.hasEnded) yield* reducer.round();
}
