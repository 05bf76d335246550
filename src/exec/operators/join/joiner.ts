import { weightOf } from '../../../planner/physical/joins/cost.js';
import { opposite } from '../../../planner/physical/nodes.js';
import type { Field, Join, Size } from '../../../planner/physical/plan.js';
import type { Batch } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { RowStore } from '../../memory/row-store.js';
import type { Scope } from '../../memory/workspace.js';
import type { Batches, OperatorContext } from '../context.js';
import { Spill, SPILL_PARTITIONS } from '../spill.js';
import { type BuildSide, indexAsOne, type Indexer } from './build-side.js';
import { indexByKey } from './key-index.js';
import { Matcher, type NullState } from './matcher.js';

/** Splitting by hash has stopped helping once one part has this share: it is mostly one key. */
const UNSPLITTABLE_SHARE = 0.9;
const MAX_SPILL_LEVELS = 4;

/** Joins two streams within the memory budget. A build side that does not fit is split by hash, or taken in chunks. */
export class Joiner {
  readonly matcher: Matcher;
  nulls: NullState = { isEmpty: true, hasNull: false };
  private readonly buildFields: readonly Field[];
  private readonly probeFields: readonly Field[];
  private readonly probeFlags: number;
  private readonly scratch: number;

  constructor(
    private readonly context: OperatorContext,
    private readonly plan: Join,
  ) {
    this.matcher = new Matcher(context, plan);
    this.buildFields = plan[plan.build].output;
    this.probeFields = plan[opposite(plan.build)].output;
    this.probeFlags = this.matcher.alone.probe ? context.arena.allocate(BATCH_ROWS) : 0;
    this.scratch = plan.nullAware ? allocateRowList(context) : 0;
  }

  index(scope: Scope, store: RowStore, indexer?: Indexer): BuildSide {
    const { keys, needsBuildRows } = this.matcher;
    return (indexer ?? (this.plan.keys.length > 0 ? indexByKey : indexAsOne))(scope, store, keys.build, needsBuildRows);
  }

  /** Reads build rows until they end or fill the budget. */
  load(scope: Scope, build: Iterator<Batch>, mayBeForced: boolean, size?: Size): { store: RowStore; isAll: boolean } {
    const { context } = this;
    const store = new RowStore(scope, this.buildFields);
    if (size && !context.isOverBudget(weightOf(size))) store.reserve(size.rows);
    for (let next = build.next(); !next.done; next = build.next()) {
      store.append(next.value.vectors, next.value.rows);
      const isFull = context.isOverBudget(weightOf(store));
      if (isFull || (mayBeForced && context.isForcedToSpill(store.rows))) return { store, isAll: false };
    }
    return { store, isAll: true };
  }

  /** Passes the build side through, noting what NOT IN must know. */
  *observed(build: Batches): Generator<Batch> {
    for (const batch of build) {
      this.nulls.isEmpty = false;
      const validity = this.plan.nullAware ? batch.vectors[this.matcher.keys.build.positions[0]].validity : 0;
      if (validity) this.nulls.hasNull ||= this.context.core.selectFlagged(validity, batch.rows, 0, this.scratch) > 0;
      yield batch;
    }
  }

  *join(build: Generator<Batch>, probe: Batches, indexer?: Indexer, level = 0): Generator<Batch> {
    const scope = this.context.child();
    const { store, isAll } = this.load(scope, build, level === 0);
    if (isAll) yield* this.joinBuilt(this.index(scope, store, indexer), probe);
    else yield* this.joinOnDisk(thenRest(scope, store, build), probe, level);
    scope.arena.release();
  }

  *joinBuilt(built: BuildSide, probe: Batches): Generator<Batch> {
    const { matcher, probeFlags, nulls } = this;
    if (built.store.rows === 0 && (!matcher.alone.probe || matcher.alone.probe === 'matched')) return;
    const scope = this.context.child();
    const flags = { probe: probeFlags, build: matcher.alone.build ? scope.arena.allocateZeroed(built.store.rows) : 0 };
    const match = matcher.against(scope, built);
    for (const batch of probe) {
      if (probeFlags) scope.memory.fill(probeFlags, 0, batch.rows);
      yield* match(batch, flags);
      if (probeFlags) yield* matcher.loneRows('probe', batch, probeFlags, nulls);
    }
    yield* matcher.loneRows('build', built.store, flags.build, nulls);
    scope.arena.release();
  }

  *joinOnDisk(build: Batches, probe: Batches, level: number): Generator<Batch> {
    const scope = this.context.child();
    const { keys } = this.matcher;
    const splits = this.plan.keys.length > 0;
    const builds = new Spill(
      scope,
      this.buildFields,
      splits ? { keys: keys.build.positions, level } : undefined,
    ).addAll(build);
    builds.finish();
    const probes = new Spill(
      scope,
      this.probeFields,
      splits ? { keys: keys.probe.positions, level } : undefined,
    ).addAll(probe);
    for (let part = 0; part < (splits ? SPILL_PARTITIONS : 1); part++) {
      const isLastResort = level === MAX_SPILL_LEVELS || builds.shareOf(part) > UNSPLITTABLE_SHARE;
      if (isLastResort) yield* this.joinInChunks(builds.read(part), () => probes.read(part), probes.finish().rows);
      else yield* this.join(builds.read(part), probes.read(part), undefined, level + 1);
    }
    scope.arena.release();
  }

  /** Reads the probe side once for each chunk of the build side, and at the end for its lone rows. */
  private *joinInChunks(build: Iterator<Batch>, probe: () => Batches, mostProbeRows: number): Generator<Batch> {
    const { matcher, nulls } = this;
    const outer = this.context.child();
    const probeFlags = matcher.alone.probe ? outer.arena.allocateZeroed(mostProbeRows) : 0;
    function* withFlags(): Generator<[Batch, number]> {
      let first = 0;
      for (const batch of probe()) {
        yield [batch, probeFlags && probeFlags + first];
        first += batch.rows;
      }
    }
    for (let isAll = false; !isAll;) {
      const scope = outer.child();
      const chunk = this.load(scope, build, true);
      const buildFlags = matcher.alone.build ? scope.arena.allocateZeroed(chunk.store.rows) : 0;
      const match = matcher.against(scope, this.index(scope, chunk.store));
      if (chunk.store.rows > 0)
        for (const [batch, flags] of withFlags()) yield* match(batch, { probe: flags, build: buildFlags });
      yield* matcher.loneRows('build', chunk.store, buildFlags, nulls);
      scope.arena.release();
      isAll = chunk.isAll;
    }
    if (probeFlags) for (const [batch, flags] of withFlags()) yield* matcher.loneRows('probe', batch, flags, nulls);
    outer.arena.release();
  }
}

/** The rows already loaded, whose memory is then freed, and after them the rest. */
export function* thenRest(scope: Scope, store: RowStore, rest: Batches): Generator<Batch> {
  yield* store.batches();
  scope.arena.release();
  yield* rest;
}
