// Carries the keys of one side of a join down towards the scans of the other side.
import { type Column, type Expr, ref } from '../logical/expr.js';
import { canFail, isVolatile } from '../logical/properties.js';
import { traitsOf } from '../physical/definition.js';
import { weightOf } from '../physical/joins/cost.js';
import { isBroadcast, opposite, withoutEnforcedSort } from '../physical/nodes.js';
import type { Join, PhysicalPlan, Side } from '../physical/plan.js';
import { exprsIn } from '../physical/properties.js';
import { type StoredKeys, storedKeys } from './stored-keys.js';

/** Rows whose `expr` is not among the source's keys cannot reach the result. */
export interface KeyDemand extends StoredKeys {
  /** A column, or casts of one that cannot fail. */
  readonly expr: Expr;
  readonly distinct: number;
  /** On their way to the join, rows pass something that can fail. So they may be dropped, but none may be made up. */
  readonly meetsFailure?: boolean;
  readonly wholeKeys?: boolean;
}

const columnUnder = (expr: Expr): Expr => (expr.kind === 'cast' ? columnUnder(expr.args[0]) : expr);

export const idUnder = (expr: Expr): number => (columnUnder(expr) as Column).id;

const over = (expr: Expr, column: Expr): Expr =>
  expr.kind === 'cast' ? { ...expr, args: [over(expr.args[0], column)] } : column;

/** Restates each demand over what `origin` gives for its column, and drops those that it cannot. */
export function restated(demands: readonly KeyDemand[], origin: (id: number) => readonly Expr[]): KeyDemand[] {
  const results: KeyDemand[] = [];
  for (const demand of demands) {
    for (const expr of origin(idUnder(demand.expr))) {
      if (columnUnder(expr).kind === 'column' && !canFail(expr))
        results.push({ ...demand, expr: over(demand.expr, expr) });
    }
  }
  return results;
}

export const among = (columns: readonly Column[]) => (id: number) =>
  columns.filter((column) => column.id === id).map(ref);

export const byPosition = (output: readonly Column[], exprs: readonly Expr[]) => (id: number) =>
  exprs.filter((_, i) => output[i].id === id);

/** Part of a group would give a made-up total, which matters if something that can fail sees it before the join does. */
export const throughGroups = (demands: readonly KeyDemand[], keys: readonly Column[]): KeyDemand[] =>
  restated(demands, among(keys)).map((demand) => ({ ...demand, wholeKeys: demand.meetsFailure }));

/** The side that runs first, and whose keys may filter the other. */
export function leadingSide(join: Join): Side {
  if (isBroadcast(join)) return join.probeLeads ? opposite(join.build) : join.build;
  const [left, right] = [withoutEnforcedSort(join.left), withoutEnforcedSort(join.right)];
  if ((left.kind === 'stageRead') !== (right.kind === 'stageRead')) return left.kind === 'stageRead' ? 'left' : 'right';
  return weightOf(left.estimate) < weightOf(right.estimate) ? 'left' : 'right';
}

const dropsUnmatched = ({ type, nullAware }: Join, side: Side): boolean =>
  !nullAware && (side === 'right' ? type !== 'full' : type === 'inner' || type === 'semi');

/** What the other side, once stored as `other`, can ask of this one. */
export function demandsFrom(other: PhysicalPlan, join: Join, side: Side): KeyDemand[] {
  const leading = opposite(side);
  if (!dropsUnmatched(join, side)) return [];
  return join.keys.flatMap((pair) => {
    const stored = pair.nullSafe ? undefined : storedKeys(other, pair[leading]);
    if (!stored) return [];
    const { source, key } = stored;
    const distinct = pair.estimate[leading];
    return { source, key, expr: ref(pair[side]), distinct, meetsFailure: undefined, wholeKeys: undefined };
  });
}

const ownDemands = (join: Join, side: Side): KeyDemand[] =>
  leadingSide(join) === side ? [] : demandsFrom(join[opposite(side)], join, side);

export function throughJoin(join: Join, side: Side, demands: readonly KeyDemand[]): KeyDemand[] {
  if (join.type === 'full' || (join.residual && isVolatile(join.residual))) return [];
  const other = opposite(side);
  const holdsItsOwn = side === 'left' || join.type === 'inner';
  const equalsTheOther = !join.nullAware && (side === 'right' || join.type === 'inner');
  // A left row that loses its matches is kept as unmatched, until the join that made the demand drops it.
  const makesUpRows = side === 'right' && join.type !== 'inner' && join.type !== 'semi';
  const safe = demands.filter(({ meetsFailure }) => !(makesUpRows && meetsFailure));
  const inherited = restated(safe, (id) => {
    const own = holdsItsOwn ? among(join[side].output)(id) : [];
    return [...own, ...join.keys.filter((key) => equalsTheOther && key[other].id === id).map((key) => ref(key[side]))];
  });
  return [...ownDemands(join, side), ...inherited];
}

/** The demands that hold for one child of a node, given those that hold for the node. */
export function demandsOnChild(plan: PhysicalPlan, index: number, demands: readonly KeyDemand[]): readonly KeyDemand[] {
  if (demands.length === 0 && plan.kind !== 'join') return demands;
  const passed = traitsOf(plan).demandsOnInput(plan, demands, index);
  if (passed.every(({ meetsFailure }) => meetsFailure)) return passed;
  const mayFail =
    (plan.kind === 'join' && plan.type === 'single') || exprsIn(plan).some((expr) => expr && canFail(expr));
  return mayFail ? passed.map((demand) => ({ ...demand, meetsFailure: true })) : passed;
}
