import type { ColumnOrigin } from '../../../planner/binder/queries/origins.js';
import { outputOf } from '../../../planner/logical/tree.js';
import { type Action, type ResultColumn, runPlan, type StatementContext, type StatementOf } from './action.js';

/** The columns of a system relation are numbered by their places. */
function numbered({ relation, place }: ColumnOrigin, { transaction }: StatementContext): ResultColumn['origin'] {
  const entry = transaction.state.relations.get(relation);
  const column = entry ? entry.columns.at(place)?.id : place + 1;
  return relation === 0 || column === undefined ? undefined : { relation, column };
}

export const query = ({ plan, origins = [] }: StatementOf<'query'>, context: StatementContext): Action => ({
  columns: outputOf(plan).map(({ name, type }, i) => {
    const origin = origins.at(i);
    return origin ? { name, type, origin: numbered(origin, context) } : { name, type };
  }),
  readsOnly: true,
  async *run(signal) {
    yield* runPlan(plan, context, signal);
    return undefined;
  },
});
