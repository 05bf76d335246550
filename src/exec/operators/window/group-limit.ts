import { INT4 } from '../../../catalog/types/type.js';
import type { GroupLimit } from '../../../planner/physical/plan.js';
import { type Batch, pick } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { ascendingKeys, KeyList, type RowKey } from '../../memory/key-list.js';
import { BATCH_ROWS, ZEROS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import { type Operator, type OperatorContext, positionsOf, rowKeys } from '../context.js';
import { KeyTable } from '../keys/key-table.js';
import { sortedOrder } from '../sort/in-memory.js';

/** After this many rows, it goes on only while it holds under half of what it has seen. */
const TRIAL_ROWS = 2 ** 16;
const MAX_ROWS = 2 ** 18;
/** Of the slot's memory. It does not go by what is free, so that a task that runs again gives the same rows. */
const MEMORY_SHARE = 1 / 32;

/** The rows that may be among the first of their group, in order of arrival. The last vector numbers the groups. */
class Leaders {
  kept: RowStore;
  private spare: RowStore;
  private readonly positions: readonly number[];
  private readonly table: KeyTable | undefined;
  private readonly keys: readonly RowKey[];
  private readonly batchKeys: KeyList;
  private readonly keptKeys: KeyList;
  private readonly groups: number;
  private readonly selection: number;
  private readonly tiesCount: 0 | 1;
  /** For each group, the kept row that later ones must beat, or -1. */
  private bars = 0;
  private barCount = 0;

  constructor(
    private readonly context: OperatorContext,
    private readonly plan: GroupLimit,
  ) {
    const { output, partitionBy, orderBy, fn } = plan;
    const types = [...output, { type: INT4, nullable: false }];
    [this.kept, this.spare] = [new RowStore(context, types), new RowStore(context, types)];
    this.positions = positionsOf(output, partitionBy);
    this.table = partitionBy.length > 0 ? new KeyTable(context, pick(output, this.positions)) : undefined;
    this.keys = rowKeys(output, orderBy);
    [this.batchKeys, this.keptKeys] = [new KeyList(context, types, this.keys), new KeyList(context, types, this.keys)];
    this.groups = this.table ? allocateRowList(context) : ZEROS;
    this.selection = allocateRowList(context);
    this.tiesCount = fn === 'row_number' ? 0 : 1;
  }

  get groupCount(): number {
    return this.table?.count ?? 1;
  }

  add({ vectors, rows }: Batch): void {
    const { groups, selection, kept } = this;
    this.table?.insert(pick(vectors, this.positions), rows, groups);
    this.reserveBars();
    const [keys, keptKeys] = [this.batchKeys.over(vectors), this.keptKeys.over(kept.vectors)];
    const count = this.context.core.selectGroupContenders(
      keys,
      groups,
      rows,
      keptKeys,
      this.bars,
      this.tiesCount,
      selection,
    );
    if (count > 0) kept.append([...vectors, { data: groups, validity: 0 }], count, count < rows ? selection : 0);
  }

  /** Drops the rows that are past the limit, and raises the bars. */
  prune(): void {
    const { kept, spare, plan, tiesCount, bars } = this;
    const scope = this.context.child();
    const last = plan.output.length;
    const order = sortedOrder(scope, kept, [...ascendingKeys([last]), ...this.keys]);
    const [keys, groups] = [this.keptKeys.over(kept.vectors), kept.vectors[last].data];
    const [isDense, marks] = [plan.fn === 'dense_rank' ? 1 : 0, scope.arena.allocate(kept.rows)] as const;
    const count = scope.core.keepLeaders(keys, groups, order, kept.rows, plan.count, tiesCount, isDense, marks, bars);
    spare.append(kept.vectors, count, order);
    kept.clear();
    [this.kept, this.spare] = [spare, kept];
    scope.arena.release();
  }

  *batches(): Generator<Batch> {
    for (const { rows, vectors } of this.kept.batches()) yield { rows, vectors: vectors.slice(0, -1) };
  }

  private reserveBars(): void {
    const { barCount, groupCount } = this;
    if (groupCount <= barCount) return;
    this.barCount = 2 * groupCount;
    this.bars = this.context.arena.resize(this.bars, 4 * barCount, 4 * this.barCount);
    this.context.memory.fill(this.bars + 4 * barCount, 0xff, 4 * (this.barCount - barCount));
  }
}

/** Once it would hold too much, or proves to drop too little, it lets all further rows pass. */
export const groupLimit: Operator<GroupLimit> = function* (plan, context) {
  const held = context.child();
  let leaders: Leaders | undefined = new Leaders(held, plan);
  const maxBytes = context.memory.capacity * MEMORY_SHARE;
  let [seen, pruneAt] = [0, 2 * BATCH_ROWS];
  const prune = (some: Leaders): void => {
    if (some.kept.rows >= 1.5 * some.groupCount * plan.count) some.prune();
  };
  for (const batch of context.open(plan.input)) {
    if (!leaders) {
      yield batch;
      continue;
    }
    leaders.add(batch);
    seen += batch.rows;
    if (leaders.kept.rows < pruneAt && leaders.kept.bytes < maxBytes) continue;
    prune(leaders);
    const { rows, bytes } = leaders.kept;
    pruneAt = Math.max(2 * rows, 2 * BATCH_ROWS);
    if (rows <= MAX_ROWS && bytes <= maxBytes / 2 && (seen < TRIAL_ROWS || rows <= seen / 2)) continue;
    yield* leaders.batches();
    leaders = undefined;
    held.arena.release();
  }
  if (!leaders) return;
  prune(leaders);
  yield* leaders.batches();
};
