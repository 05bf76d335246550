import { type ColumnRef, columnsIn, conjuncts, type Expr, ref, substitute } from '../../logical/expr.js';
import type { Join, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputIds } from '../../logical/scope.js';
import { exprsOf, mapChildren, nodesOf, outputOf } from '../../logical/tree.js';
import { isPassThrough, select } from '../build.js';
import { estimate, rowBytes } from '../estimate.js';
import type { Rule } from '../rule.js';
import { buildJoinGraph } from './join-graph.js';
import { leavesOf, planOf } from './join-tree.js';
import { postponeOuterJoins } from './postpone-outer-joins.js';
import { cheapestJoin } from './search.js';

/** Neighbouring joins that may run in any order. */
interface Region {
  readonly relations: LogicalPlan[];
  readonly predicates: Expr[];
  /** Semi and anti joins, which act as filters. Their left sides are ignored. */
  readonly tests: Join[];
  /** What the projections between the joins had renamed. */
  readonly renames: Map<number, Expr>;
}

function isMovable(plan: LogicalPlan): boolean {
  if (plan.kind === 'project') return plan.items.every(({ expr }) => expr.kind === 'column') && isMovable(plan.input);
  if (plan.kind !== 'join' || isVolatile(plan.condition)) return false;
  return plan.type === 'inner' || ((plan.type === 'semi' || plan.type === 'anti') && plan.left.kind !== 'hint');
}

function collect(plan: LogicalPlan, region: Region): void {
  const { relations, predicates, tests, renames } = region;
  if (plan.kind === 'project' && isMovable(plan)) {
    collect(plan.input, region);
    for (const item of plan.items)
      if (!isPassThrough(item)) renames.set(item.column.id, substitute(item.expr, renames));
  } else if (plan.kind === 'join' && isMovable(plan)) {
    collect(plan.left, region);
    if (plan.type === 'inner') collect(plan.right, region);
    const condition = substitute(plan.condition, renames);
    if (plan.type === 'inner') predicates.push(...conjuncts(condition));
    else tests.push({ ...plan, condition });
  } else relations.push(plan);
}

/** The one relation that a semi join tests, if its smaller right side makes testing it early worthwhile. */
function earlyPlace({ type, right, condition }: Join, relations: readonly LogicalPlan[]): number {
  const tested = [...columnsIn([condition]).keys()].filter((id) => !outputIds(right).has(id));
  if (type !== 'semi' || tested.length === 0) return -1;
  return relations.findIndex(
    (relation) =>
      relation.kind !== 'hint' &&
      tested.every((id) => outputIds(relation).has(id)) &&
      estimate(right).rows < estimate(relation).rows,
  );
}

/** The columns that the nodes visited so far read. Parents come first, so at a node it tells what is wanted of it. */
type Read = Map<number, ColumnRef>;

function noteReads(plan: LogicalPlan, read: Read): void {
  if (plan.kind === 'project') {
    for (const { column, expr } of plan.items) if (read.has(column.id)) columnsIn([expr], read);
  } else if (plan.kind === 'union') {
    for (const input of plan.inputs)
      columnsIn(
        outputOf(input)
          .filter((_, i) => read.has(plan.columns[i].id))
          .map(ref),
        read,
      );
  } else columnsIn(exprsOf(plan), read);
}

function reorder(plan: LogicalPlan, read: Read): LogicalPlan {
  if (plan.kind !== 'join' || !isMovable(plan)) {
    noteReads(plan, read);
    return mapChildren(plan, (child) => reorder(child, read));
  }
  const region: Region = { relations: [], predicates: [], tests: [], renames: new Map() };
  collect(plan, region);
  for (const [id, expr] of region.renames) if (read.has(id)) columnsIn([expr], read);
  const carried = region.relations.map((relation) => outputOf(relation).filter(({ id }) => read.has(id)));
  columnsIn([...region.predicates, ...region.tests.map(({ condition }) => condition)], read);

  const ordered = region.relations.map((relation) => reorder(relation, read));
  const relations = [...ordered];
  const late: Join[] = [];
  for (const written of region.tests) {
    const test = { ...written, right: reorder(written.right, read) };
    const place = earlyPlace(test, ordered);
    if (place < 0) late.push(test);
    else relations[place] = { ...test, left: relations[place] };
  }
  const widths = ordered.map((relation, i) => rowBytes(relation, carried[i]));
  const joined = planOf(cheapestJoin(leavesOf(buildJoinGraph(relations, region.predicates), widths)));
  const tested = late.reduce((left: LogicalPlan, test) => ({ ...test, left }), joined);
  return select(tested, outputOf(plan), region.renames);
}

/** Orders inner joins by estimated cost, and places the semi and anti joins among them. */
export const reorderJoins: Rule = (plan, { settings }) =>
  settings['spark.sql.cbo.joinReorder.enabled'] && nodesOf(plan).some(({ kind }) => kind === 'join')
    ? postponeOuterJoins(reorder(plan, columnsIn(outputOf(plan).map(ref))))
    : plan;
