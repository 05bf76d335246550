import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { hashAggregate } from './aggregate/hash-aggregate.js';
import { sortAggregate } from './aggregate/sort-aggregate.js';
import type { Operator } from './context.js';
import { generate } from './generate.js';
import { hashJoin } from './join/hash-join.js';
import { mergeJoin } from './join/merge-join.js';
import { recursive, workTable } from './recursive.js';
import { fetchRows } from './scan/fetch.js';
import { scan } from './scan/scan.js';
import { sort } from './sort/sort.js';
import { topN } from './sort/top-n.js';
import { range, stageRead, values } from './sources.js';
import { concatenate, expand, filter, limit, project } from './streaming.js';
import { ownStripes } from './stripes.js';
import { groupLimit } from './window/group-limit.js';
import { window } from './window/window.js';
import { write } from './write.js';

type Runnable = Exclude<PhysicalPlan, { kind: 'exchange' }>;

const OPERATORS: { readonly [Plan in Runnable as Plan['kind']]: Operator<Plan> } = {
  scan: (plan, context) => ownStripes(scan(plan, context), plan.output, context.inputOf(plan.node, 'files').stripes),
  fetch: fetchRows,
  presampled: (plan, context) => context.open(plan.left),
  values,
  range,
  stageRead: (plan, context) =>
    ownStripes(stageRead(plan, context), plan.output, context.inputOf(plan.node, 'blocks').stripes),
  filter,
  project,
  expand,
  limit,
  union: concatenate,
  coalesce: concatenate,
  aggregate: (plan, context) => (plan.bodies.length > 0 ? sortAggregate : hashAggregate)(plan, context),
  join: (plan, context) => (plan.strategy === 'sortMerge' ? mergeJoin : hashJoin)(plan, context),
  sort,
  topN,
  groupLimit,
  window,
  generate,
  recursive,
  workTable,
  write,
};

export const runOperator: Operator<PhysicalPlan> = (plan, context) => {
  if (plan.kind === 'exchange') throw new Error('an exchange can only end a stage');
  return (OPERATORS[plan.kind] as Operator<PhysicalPlan>)(plan, context);
};
