// The functions that give the value of some other row.
import { SqlError } from '../../../catalog/errors.js';
import { widthOf } from '../../../catalog/types/storage.js';
import { INT8 } from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../../planner/logical/expr.js';
import type { WindowCall } from '../../../planner/logical/window.js';
import type { Vector } from '../../memory/batch.js';
import { ALL_VALID, BATCH_ROWS } from '../../memory/layout.js';
import { rowNumbers } from './chunk.js';
import { type ChunkVector, type Evaluator, integerAt, type WindowSite } from './evaluator.js';
import { frameFinder } from './frames.js';

/** There is no such row, so the default applies. */
const MISSING = -1;
const NULL_RESULT = -2;

/** The rows of the chunk that count: all of them, or those whose value is not NULL. */
class Candidates {
  private list: Int32Array | undefined;
  private address = 0;

  constructor(
    private readonly site: WindowSite,
    private readonly skipsNullsOf: ChunkVector | undefined,
  ) {}

  refresh(): void {
    const { context, chunk } = this.site;
    const validity = this.skipsNullsOf?.vector().validity;
    if (!validity || chunk.first > 0) return;
    this.address = context.arena.resize(this.address, 0, 4 * chunk.size);
    const count = context.core.selectFlagged(validity, chunk.size, 1, this.address);
    this.list = context.memory.i32.subarray(this.address >> 2, (this.address >> 2) + count);
  }

  countIn(from: number, to: number): number {
    return this.countBefore(to) - this.countBefore(from);
  }

  /** Counts from 1 at the start of the stretch, or from -1 at its end. */
  nth(from: number, to: number, n: number): number {
    if (Math.abs(n) > this.countIn(from, to)) return MISSING;
    const index = n > 0 ? this.countBefore(from) + n - 1 : this.countBefore(to) + n;
    return this.list ? this.list[index] : index;
  }

  private countBefore(row: number): number {
    const { list } = this;
    if (!list) return row;
    let low = 0;
    for (let high = list.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (list[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** `choose` lists a row of the chunk for each row of the batch. */
function picking(
  { args, column, ignoreNulls }: WindowCall,
  site: WindowSite,
  choose: (rows: Int32Array, among: Candidates) => void,
  otherwise?: Expr,
) {
  const { context, chunk, keep } = site;
  const { arena, core, memory } = context;
  const [values, defaults] = [keep(args[0]), otherwise && keep(otherwise)];
  const candidates = new Candidates(site, ignoreNulls ? values : undefined);
  const [chosen, readable] = [rowNumbers(context), rowNumbers(context)];
  const width = widthOf(column.type);
  const result = { data: arena.allocate(width * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
  return (): Vector => {
    const { first, rows } = chunk;
    const [source, fallback] = [values.vector(), defaults?.vector()];
    candidates.refresh();
    choose(chosen, candidates);
    for (let i = 0; i < rows; i++) readable[i] = Math.max(chosen[i], 0);
    core.gather(width, source.data, readable.byteOffset, rows, result.data);
    if (source.validity) core.gather(1, source.validity, readable.byteOffset, rows, result.validity);
    else memory.copy(result.validity, ALL_VALID, rows);
    for (let i = 0; i < rows; i++) {
      if (chosen[i] >= 0) continue;
      const usesDefault =
        chosen[i] === MISSING && fallback && (!fallback.validity || memory.bytes[fallback.validity + first + i]);
      memory.bytes[result.validity + i] = usesDefault ? 1 : 0;
      if (usesDefault) core.gatherStrided(width, fallback.data + (first + i) * width, 0, 1, result.data + i * width);
    }
    return result;
  };
}

const shifted =
  (direction: 1 | -1): Evaluator =>
  (call, site) => {
    const { context, chunk } = site;
    const offsets = site.keep(call.args[1] ?? literal(1n, INT8));
    const choose = (rows: Int32Array, among: Candidates): void => {
      const vector = offsets.vector();
      for (let i = 0; i < chunk.rows; i++) {
        const row = chunk.first + i;
        const offset = integerAt(context, vector, row);
        if (!offset) rows[i] = offset === null ? NULL_RESULT : row;
        else if (offset * direction > 0) rows[i] = among.nth(row + 1, chunk.partitionEnd[i], Math.abs(offset));
        else rows[i] = among.nth(chunk.partitionStart[i], row, -Math.abs(offset));
      }
    };
    return picking(call, site, choose, call.args[2]);
  };

const inFrame =
  (direction: 1 | -1): Evaluator =>
  (call, site) => {
    const { context, chunk } = site;
    const frames = frameFinder(call.frame, site);
    const places = call.args[1] && site.keep(call.args[1]);
    return picking(call, site, (rows, among) => {
      const pieces = direction > 0 ? frames.find() : frames.find().toReversed();
      const vector = places?.vector();
      for (let i = 0; i < chunk.rows; i++) {
        let left = vector ? integerAt(context, vector, chunk.first + i) : 1;
        if (left !== null && left <= 0) throw new SqlError('22016', 'argument of nth_value must be greater than zero');
        rows[i] = MISSING;
        for (let piece = 0; left !== null && piece < pieces.length && rows[i] === MISSING; piece++) {
          const { starts, ends } = pieces[piece];
          rows[i] = among.nth(starts[i], ends[i], left * direction);
          left -= among.countIn(starts[i], ends[i]);
        }
      }
    });
  };

export const PICKS = {
  lag: shifted(-1),
  lead: shifted(1),
  first_value: inFrame(1),
  last_value: inFrame(-1),
  nth_value: inFrame(1),
};
