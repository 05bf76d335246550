import { storageOf } from '../../../catalog/types/storage.js';
import { columnsIn, type Expr, sameExpr, substitute } from '../../logical/expr.js';
import type { Aggregate, Join, LogicalPlan } from '../../logical/plan.js';
import { isVolatile } from '../../logical/properties.js';
import { outputIds } from '../../logical/scope.js';
import { exprsOf, keepsRightColumns, mapExprs, outputOf, passThrough, project } from '../../logical/tree.js';
import { isExact, splitCondition } from '../analysis/comparisons.js';
import { definitionsOf, select, underSelections } from '../build.js';
import { countGroups, estimate } from '../estimate.js';
import { everywhere } from '../rule.js';
import { isMergeable } from './partial.js';
import { type SplitCalls, splitCalls } from './split-calls.js';

/** Grouping first must leave at most this share of the rows. */
const MAX_SHARE_LEFT = 0.2;
/** Joins that drop most rows are themselves the cheaper way to be rid of them. */
const MIN_SHARE_JOINED = 0.7;
/** Groups that the query does not ask for must repay a stage, and be few enough to stay in the processor's cache. */
const MIN_ROWS = 30_000;
const MAX_EXTRA_GROUPS = 100_000;
/** Deferring conditions with no join to save must leave this many times fewer calls for each row. */
const MIN_CALLS_PER_PARTIAL = 3;

const DROPPING_JOINS: readonly Join['type'][] = ['inner', 'semi', 'anti'];

/** A part of an aggregate's input that could be grouped first. */
interface Place {
  readonly rows: LogicalPlan;
  /** The joins between it and the aggregate, nearest first, and its side in each. */
  readonly path: readonly { readonly join: Join; readonly side: 'left' | 'right' }[];
}

type Grouped = SplitCalls & { readonly input: LogicalPlan };

/** The deepest places come first, as they save the most joins. */
function placesBelow({ rows, path }: Place, shareKept = 1): Place[] {
  const join = underSelections(rows);
  if (join.kind !== 'join' || join.type === 'full' || isVolatile(join.condition)) return [];
  if (join.left.kind === 'hint' || join.right.kind === 'hint') return [];
  const sides = join.type === 'inner' || join.type === 'left' ? (['left', 'right'] as const) : (['left'] as const);
  return sides.flatMap((side) => {
    const joined = estimate(side === 'right' && join.type === 'left' ? { ...join, type: 'inner' } : join).rows;
    const share = shareKept * Math.min(1, joined / estimate(join[side]).rows);
    const place = { rows: join[side], path: [{ join, side }, ...path] };
    return share >= MIN_SHARE_JOINED ? [...placesBelow(place, share), place] : [];
  });
}

/** Then the rows have to be grouped by these values anyway. */
function groupsByJoinKeys({ groups }: Aggregate, { path }: Place): boolean {
  const keys = path.length === 1 ? splitCondition(path[0].join).keys : [];
  const isGrouped = (key: Expr): boolean => groups.some(({ expr }) => sameExpr(expr, key));
  return keys.length > 0 && keys.every(({ left, right }) => isGrouped(left) || isGrouped(right));
}

/** `isDear` says that each row costs much at the top, whatever its columns. */
function groupAt(plan: Aggregate, place: Place, isDear: boolean): Grouped | undefined {
  const { rows, path } = place;
  const size = estimate(rows);
  const isAskedFor = plan.calls.length > 0 && groupsByJoinKeys(plan, place);
  if (!isAskedFor && size.rows < MIN_ROWS) return undefined;
  const ids = outputIds(rows);
  const isPadded = path.some(({ join, side }) => join.type === 'left' && side === 'right');
  const mayBeDropped = path.some(({ join, side }) => side === 'right' || DROPPING_JOINS.includes(join.type));
  const split = splitCalls(plan.calls, { ids, isPadded, mayBeDropped, defersConditions: path.length === 0 });
  if (!split) return undefined;

  const readAtTop = [...columnsIn(exprsOf({ ...plan, calls: split.merges })).values()];
  const readAbove = columnsIn([...readAtTop, ...path.map(({ join }) => join.condition)]);
  const keys = [...readAbove.values()].filter(({ id }) => ids.has(id));
  if (keys.length === 0 || !keys.every(isExact)) return undefined;
  const groups = countGroups(keys, size);
  const savesCalls = plan.calls.length >= MIN_CALLS_PER_PARTIAL * Math.max(1, split.partials.length);
  const savesText = readAtTop.some(({ id, type }) => !ids.has(id) && storageOf(type) === 'slice');
  const pays = isAskedFor || (groups <= MAX_EXTRA_GROUPS && (isDear || savesCalls || savesText));
  if (!pays || groups > size.rows * MAX_SHARE_LEFT) return undefined;

  const grouped: LogicalPlan = { kind: 'aggregate', input: rows, groups: keys.map(passThrough), calls: split.partials };
  return {
    ...split,
    input: path.reduce<LogicalPlan>((input, { join, side }) => ({ ...join, [side]: input }), grouped),
  };
}

/** The aggregate over what lies below its projections, or undefined if something there is volatile. */
function withoutProjections(plan: Aggregate): Aggregate | undefined {
  const { input } = plan;
  if (exprsOf(plan).some(isVolatile)) return undefined;
  if (input.kind !== 'project') return plan;
  if (input.items.some(({ expr }) => isVolatile(expr))) return undefined;
  const definitions = definitionsOf(input.items);
  const restated = mapExprs({ ...plan, input: input.input }, (expr) => substitute(expr, definitions)) as Aggregate;
  return input.input.kind === 'project' && !input.input.items.every(({ expr }) => expr.kind === 'column')
    ? restated
    : withoutProjections(restated);
}

const isConditional = ({ filter, args }: Aggregate['calls'][number]): boolean => !!filter || args[0]?.kind === 'case';

const readsJoin = (plan: LogicalPlan): boolean =>
  plan.kind === 'project' ? readsJoin(plan.input) : plan.kind === 'join';

function groupEarly(written: Aggregate, isDear: boolean): (Grouped & Pick<Aggregate, 'groups'>) | undefined {
  const hasPlace = readsJoin(written.input) || written.calls.length >= MIN_CALLS_PER_PARTIAL;
  const plan = hasPlace && written.calls.every(isMergeable) ? withoutProjections(written) : undefined;
  if (!plan) return undefined;
  const whole = { rows: plan.input, path: [] };
  const isPivot = plan.calls.filter(isConditional).length >= MIN_CALLS_PER_PARTIAL;
  for (const place of [...placesBelow(whole), ...(isPivot ? [whole] : [])]) {
    const grouped = groupAt(plan, place, isDear);
    if (grouped) return { ...grouped, groups: plan.groups };
  }
  return undefined;
}

/** Rows that are only looked for count once, however often they come. */
function inSoughtSide(join: Join): Join {
  if (isVolatile(join.condition)) return join;
  const sought = [...columnsIn([join.condition]).values()].filter(({ id }) => outputIds(join.right).has(id));
  const grouped = groupEarly(
    { kind: 'aggregate', input: join.right, groups: sought.map(passThrough), calls: [] },
    true,
  );
  return grouped ? { ...join, right: project(grouped.input, grouped.groups) } : join;
}

/**
 * Groups rows by a few narrow keys before the joins that only describe them, and before conditions on those keys are
 * tested, where that leaves few rows. The aggregate as written then merges the partial results.
 */
export const aggregateEarly = everywhere((plan) => {
  if (plan.kind === 'join' && !keepsRightColumns(plan.type)) return inSoughtSide(plan);
  if (plan.kind !== 'aggregate') return plan;
  const grouped = groupEarly(plan, false);
  if (!grouped) return plan;
  const { input, groups, merges, values } = grouped;
  return select({ kind: 'aggregate', input, groups, calls: merges }, outputOf(plan), values);
});
