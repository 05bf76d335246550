// The functions that give the value of some other row.
import { SqlError } from '../../../catalog/errors.js';
import { widthOf } from '../../../catalog/types/storage.js';
import { INT8 } from '../../../catalog/types/type.js';
import { type Expr, literal } from '../../../planner/logical/expr.js';
import type { WindowCall } from '../../../planner/logical/window.js';
import type { Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Evaluator, WindowSite } from './evaluator.js';
import { frameFinder } from './frames.js';

/** The rows of the chunk that count: how many lie before each row, and a list of them. Both are 0 if all count. */
interface Candidates {
  counts: number;
  list: number;
}

/** Under IGNORE NULLS, only the rows with a value count. */
function findCandidates({ context: { arena, core, memory }, chunk }: WindowSite, validity: number, among: Candidates) {
  among.counts = arena.resize(among.counts, 0, 4 * (chunk.size + 1));
  among.list = arena.resize(among.list, 0, 4 * chunk.size);
  memory.i32[among.counts >> 2] = 0;
  core.countFlags(validity, chunk.size, 0, among.counts + 4);
  core.selectFlagged(validity, chunk.size, 1, among.list);
}

/** `choose` lists a row of the chunk for each row of the batch. */
function picking(
  { args, column, ignoreNulls }: WindowCall,
  site: WindowSite,
  choose: (chosen: number, among: Candidates) => void,
  otherwise?: Expr,
) {
  const { context, chunk, keep } = site;
  const { arena, core } = context;
  const [values, defaults] = [keep(args[0]), otherwise && keep(otherwise)];
  const candidates = { counts: 0, list: 0 };
  const [chosen, readable] = [allocateRowList(context), allocateRowList(context)];
  const width = widthOf(column.type);
  const result = { data: arena.allocate(width * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
  return (): Vector => {
    const { first, rows } = chunk;
    const [source, fallback] = [values.vector(), defaults?.vector()];
    if (ignoreNulls && source.validity && first === 0) findCandidates(site, source.validity, candidates);
    choose(chosen, candidates);
    core.checkPicks(chosen, source.validity, rows, readable, result.validity);
    core.gather(width, source.data, readable, rows, result.data);
    if (fallback)
      core.fillDefaults(width, fallback.data, fallback.validity, first, chosen, rows, result.data, result.validity);
    return result;
  };
}

const shifted =
  (direction: 1 | -1): Evaluator =>
  (call, site) => {
    const { context, chunk } = site;
    const offsets = site.keep(call.args[1] ?? literal(1n, INT8));
    const choose = (chosen: number, { counts, list }: Candidates): void => {
      const { data, validity } = offsets.vector();
      const [starts, ends] = [chunk.partitionStart(), chunk.partitionEnd()];
      context.core.pickShifted(data, validity, direction, chunk.first, starts, ends, counts, list, chunk.rows, chosen);
    };
    return picking(call, site, choose, call.args[2]);
  };

const inFrame =
  (direction: 1 | -1): Evaluator =>
  (call, site) => {
    const { context, chunk } = site;
    const frames = frameFinder(call.frame, site);
    const places = call.args[1] && site.keep(call.args[1]);
    const left = allocateRowList(context);
    return picking(call, site, (chosen, { counts, list }) => {
      const { data, validity } = places?.vector() ?? { data: 0, validity: 0 };
      if (!context.core.startPicks(data, validity, chunk.first, chunk.rows, left, chosen))
        throw new SqlError('22016', 'argument of nth_value must be greater than zero');
      for (const { starts, ends } of direction > 0 ? frames.find() : frames.find().toReversed())
        context.core.pickInStretch(direction, starts, ends, counts, list, chunk.rows, left, chosen);
    });
  };

export const PICKS = {
  lag: shifted(-1),
  lead: shifted(1),
  first_value: inFrame(1),
  last_value: inFrame(-1),
  nth_value: inFrame(1),
};
