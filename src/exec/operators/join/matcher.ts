import { SqlError } from '../../../catalog/errors.js';
import { keepsRightColumns } from '../../../planner/logical/tree.js';
import { opposite } from '../../../planner/physical/nodes.js';
import type { Join, Side } from '../../../planner/physical/plan.js';
import { Predicate } from '../../codegen/evaluators.js';
import { type Batch, pick, sliceBatch, type Vector } from '../../memory/batch.js';
import { BATCH_ROWS, SLACK } from '../../memory/layout.js';
import { type OperatorContext, positionsOf } from '../context.js';
import type { BuildSide, JoinKeys } from './build-side.js';
import { JoinOutput, type Role } from './join-output.js';

/** Which of a side's rows are given by themselves, once it is known whether each has a match. */
type Alone = 'matched' | 'unmatched' | 'marked' | undefined;

/** A byte for each row: 1 once it has a match. An address is 0 when nothing depends on it. */
export interface MatchFlags {
  readonly probe: number;
  readonly build: number;
}

/** What NOT IN must know of the whole right side. */
export interface NullState {
  isEmpty: boolean;
  hasNull: boolean;
}

const LIST_BYTES = 4 * BATCH_ROWS + SLACK;
const EVERY_CANDIDATE = [0, 2 ** 31 - 1];
/** Where one match settles a row, its candidates are tried in growing rounds. */
const CANDIDATE_ROUNDS = [0, 2, 16, 256, 2 ** 31 - 1];

function aloneOn({ type }: Join, side: Side): Alone {
  if (side === 'right') return type === 'full' ? 'unmatched' : undefined;
  return type === 'inner' ? undefined : type === 'semi' ? 'matched' : type === 'mark' ? 'marked' : 'unmatched';
}

/** The meaning of every join type, whatever strategy finds the candidates. */
export class Matcher {
  readonly keys: Record<Role, JoinKeys>;
  readonly alone: Record<Role, Alone>;
  /** Otherwise it is enough to know which keys the build side has. */
  readonly needsBuildRows: boolean;
  private readonly output: JoinOutput;
  private readonly residual: { test: Predicate; input: JoinOutput } | undefined;
  private readonly groups: number;
  private readonly probeRows: number;
  private readonly buildRows: number;
  private readonly selection: number;
  private readonly cursor: number;
  private readonly markValidity: number;

  constructor(
    private readonly context: OperatorContext,
    private readonly join: Join,
  ) {
    const keysOf = (side: Side): JoinKeys => {
      const positions = positionsOf(
        join[side].output,
        join.keys.map((key) => key[side]),
      );
      return { positions, types: pick(join[side].output, positions), nullSafe: join.keys.map((key) => key.nullSafe) };
    };
    this.keys = { build: keysOf(join.build), probe: keysOf(opposite(join.build)) };
    this.alone = { build: aloneOn(join, join.build), probe: aloneOn(join, opposite(join.build)) };
    this.needsBuildRows = join.residual !== undefined || keepsRightColumns(join.type) || join.build === 'left';
    this.output = new JoinOutput(context, join, join.output);
    if (join.residual) {
      const fields = [...join.left.output, ...join.right.output];
      const test = new Predicate(context, join.residual, fields);
      this.residual = { test, input: new JoinOutput(context, join, pick(fields, test.positions)) };
    }
    this.groups = context.arena.allocate(4 * LIST_BYTES + 8);
    this.probeRows = this.groups + LIST_BYTES;
    this.buildRows = this.probeRows + LIST_BYTES;
    this.selection = this.buildRows + LIST_BYTES;
    this.cursor = this.selection + LIST_BYTES;
    this.markValidity = join.nullAware ? context.arena.allocate(BATCH_ROWS) : 0;
  }

  /** Returns a function that gives the matching pairs of a probe batch, and flags the rows of both sides. */
  against(scope: OperatorContext, built: BuildSide): (batch: Batch, flags: MatchFlags) => Iterable<Batch> {
    const { core } = scope;
    const { groups, keys } = this;
    const find = built.finder(scope, keys.probe);
    const makesPairs = this.residual || keepsRightColumns(this.join.type) || (this.needsBuildRows && built.unique);
    return (batch, flags) => {
      find(pick(batch.vectors, keys.probe.positions), batch.rows, groups);
      if (makesPairs) return this.pairs(built, batch, flags);
      if (flags.probe) core.flagMatches(groups, batch.rows, flags.probe);
      if (flags.build) core.flagGroups(groups, batch.rows, built.offsets, built.list, flags.build);
      return [];
    };
  }

  /** The rows that one side gives by itself. There may be more of them than fit a batch. */
  *loneRows(role: Role, rows: Batch, flags: number, nulls: NullState): Generator<Batch> {
    const alone = this.alone[role];
    if (!alone) return;
    const { output } = this.join[role === 'build' ? this.join.build : opposite(this.join.build)];
    for (let from = 0; from < rows.rows; from += BATCH_ROWS) {
      const { vectors, rows: count } = sliceBatch(rows, output, from, Math.min(from + BATCH_ROWS, rows.rows));
      const matched = flags + from;
      const known = this.join.nullAware
        ? this.knownMarks(vectors[this.keys.probe.positions[0]], count, matched, nulls)
        : 0;
      if (alone === 'marked') {
        yield this.output.assemble(count, { [role]: { vectors, list: 0 } }, { data: matched, validity: known });
        continue;
      }
      const { core, memory } = this.context;
      if (known) for (let row = 0; row < count; row++) memory.bytes[matched + row] |= memory.bytes[known + row] ^ 1;
      const kept = core.selectFlagged(matched, count, alone === 'matched' ? 1 : 0, this.selection);
      if (kept > 0)
        yield this.output.assemble(kept, { [role]: { vectors, list: kept === count ? 0 : this.selection } });
    }
  }

  /** The validity of IN: with no match, a NULL on either side leaves the answer unknown. */
  private knownMarks(key: Vector, rows: number, matched: number, { isEmpty, hasNull }: NullState): number {
    if (isEmpty || !hasNull) return isEmpty ? 0 : key.validity;
    this.context.memory.copy(this.markValidity, matched, rows);
    return this.markValidity;
  }

  private *pairs(built: BuildSide, batch: Batch, flags: MatchFlags): Generator<Batch> {
    const { core } = this.context;
    const { probeRows, buildRows, selection, residual, join } = this;
    const sidesOf = (count: number) => ({
      probe: { vectors: batch.vectors, list: built.unique && count === batch.rows ? 0 : probeRows },
      build: { vectors: built.store.vectors, list: buildRows },
    });
    for (let count of this.candidates(built, batch.rows, flags)) {
      if (residual) {
        const candidates = count;
        count = residual.test.select(
          residual.input.assemble(candidates, sidesOf(candidates)).vectors,
          candidates,
          selection,
        );
        if (count < candidates) for (const list of [probeRows, buildRows]) core.gather(4, list, selection, count, list);
      }
      if (flags.probe && core.flagRows(probeRows, count, flags.probe) && join.type === 'single') {
        throw new SqlError('21000', 'more than one row returned by a subquery used as an expression');
      }
      if (flags.build) core.flagRows(buildRows, count, flags.build);
      if (count > 0 && keepsRightColumns(join.type)) yield this.output.assemble(count, sidesOf(count));
    }
  }

  /** Fills `probeRows` and `buildRows` again and again, and yields how many pairs they hold. */
  private *candidates({ offsets, list, unique }: BuildSide, rows: number, flags: MatchFlags): Generator<number> {
    const { core, memory, task } = this.context;
    const { groups, probeRows, buildRows, cursor } = this;
    if (unique) return yield core.pairUnique(groups, rows, list, probeRows, buildRows);
    const settled = keepsRightColumns(this.join.type) ? 0 : flags.probe;
    const rounds = settled ? CANDIDATE_ROUNDS : EVERY_CANDIDATE;
    for (let round = 1; round < rounds.length; round++) {
      memory.i64[cursor >> 3] = 0n;
      while (memory.i32[cursor >> 2] < rows) {
        task.checkCancelled();
        yield core.pairAll(
          cursor,
          groups,
          rows,
          offsets,
          list,
          settled,
          rounds[round - 1],
          rounds[round],
          BATCH_ROWS,
          probeRows,
          buildRows,
        );
      }
    }
  }
}
