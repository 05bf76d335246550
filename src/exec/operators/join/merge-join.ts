import type { Field, Join } from '../../../planner/physical/plan.js';
import { type Batch, pick, sliceBatch } from '../../memory/batch.js';
import { ascendingKeys, KeyList, keysAlone } from '../../memory/key-list.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import type { Operator } from '../context.js';
import { indexByMerge, type JoinKeys } from './build-side.js';
import { Joiner } from './joiner.js';

/** Hands out a sorted stream one range of keys at a time. */
class SortedCursor {
  private readonly keyList: KeyList;
  private rest: Batch | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly batches: Iterator<Batch>,
    private readonly fields: readonly Field[],
    keys: JoinKeys,
  ) {
    this.keyList = new KeyList(scope, fields, ascendingKeys(keys.positions));
  }

  peek(): Batch | undefined {
    return (this.rest ??= this.batches.next().value as Batch | undefined);
  }

  /** The rows up to and including the keys at `bound`, a key list of one row; or all that are left. */
  *takeThrough(bound?: number): Generator<Batch> {
    for (let batch = this.peek(); batch; batch = this.peek()) {
      const taken =
        bound === undefined
          ? batch.rows
          : this.scope.core.countBefore(this.keyList.over(batch.vectors), batch.rows, bound, 0, 1);
      if (taken === 0) return;
      this.rest = taken < batch.rows ? sliceBatch(batch, this.fields, taken, batch.rows) : undefined;
      yield { rows: taken, vectors: batch.vectors };
    }
  }
}

/** Holds about a batch of the right side at a time, always with every row of its last key. */
export const mergeJoin: Operator<Join> = function* (plan, context) {
  const joiner = new Joiner(context, plan);
  const { keys } = joiner.matcher;
  const right = new SortedCursor(context, context.open(plan.right), plan.right.output, keys.build);
  const left = new SortedCursor(context, context.open(plan.left), plan.left.output, keys.probe);
  const last = new RowStore(context, keys.build.types);
  const lastKeys = new KeyList(context, last.types, keysAlone(ascendingKeys(keys.build.positions)));
  for (let batch = right.peek(); batch; batch = right.peek()) {
    last.keepOnly({ rows: batch.rows, vectors: pick(batch.vectors, keys.build.positions) }, batch.rows - 1);
    const bound = lastKeys.over(last.vectors);
    yield* joiner.join(right.takeThrough(bound), left.takeThrough(bound), indexByMerge);
  }
  yield* joiner.join(right.takeThrough(), left.takeThrough(), indexByMerge);
};
