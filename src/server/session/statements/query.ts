import { outputOf } from '../../../planner/logical/tree.js';
import { type Action, runPlan, type StatementContext, type StatementOf } from './action.js';

export const query = ({ plan }: StatementOf<'query'>, context: StatementContext): Action => ({
  columns: outputOf(plan),
  async *run(signal) {
    yield* runPlan(plan, context, signal);
    return undefined;
  },
});
