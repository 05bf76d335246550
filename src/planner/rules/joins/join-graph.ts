import { argsOf, compare, type Expr } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputIds } from '../../logical/scope.js';
import { filter } from '../../logical/tree.js';
import { exprKey } from '../analysis/expr-key.js';
import { estimate } from '../estimate.js';
import { type ColumnEstimate, estimateExpr } from '../statistics/column-estimate.js';
import { residueShare } from '../statistics/selectivity.js';

/** An expression over one relation that the join makes equal to others. */
export interface Key {
  readonly relation: number;
  readonly expr: Expr;
  readonly estimate: ColumnEstimate;
}

/** Keys that are all equal, at most one for each relation. Any two of them can join their relations. */
export type KeyClass = readonly Key[];

/** A predicate over several relations, other than an equality of keys. */
export interface Residue {
  readonly predicate: Expr;
  readonly relations: readonly number[];
  readonly share: number;
  /** A hash table can serve it. */
  readonly hashable: boolean;
}

export interface JoinGraph {
  readonly relations: readonly LogicalPlan[];
  readonly classes: readonly KeyClass[];
  readonly residues: readonly Residue[];
}

/** A hint must stay directly under its join. */
const filterRelation = (plan: LogicalPlan, tests: readonly Expr[]): LogicalPlan =>
  plan.kind === 'hint' ? { ...plan, input: filterRelation(plan.input, tests) } : filter(plan, tests);

function equivalenceClasses(equalities: readonly (readonly Expr[])[]): Expr[][] {
  const classOf = new Map<string, Map<string, Expr>>();
  for (const sides of equalities) {
    const [kept, absorbed] = sides.map((side) => classOf.get(exprKey(side)) ?? new Map([[exprKey(side), side]]));
    for (const [key, expr] of absorbed) kept.set(key, expr);
    for (const key of kept.keys()) classOf.set(key, kept);
  }
  return [...new Set(classOf.values())].map((members) => [...members.values()]);
}

export function buildJoinGraph(inputs: readonly LogicalPlan[], predicates: readonly Expr[]): JoinGraph {
  const owners = new Map<number, number>();
  inputs.forEach((input, index) => outputIds(input).forEach((id) => owners.set(id, index)));
  const ownerOf = (id: number): number => owners.get(id) as number;
  const relationsIn = (expr: Expr): number[] =>
    expr.kind === 'column' ? [ownerOf(expr.id)] : [...new Set(argsOf(expr).flatMap(relationsIn))];

  const local = inputs.map((): Expr[] => []);
  const equalities: (readonly Expr[])[] = [];
  const spanning: Omit<Residue, 'share'>[] = [];
  for (const predicate of predicates) {
    const relations = relationsIn(predicate);
    const pairsTwo = predicate.kind === 'compare' && predicate.args.every((side) => relationsIn(side).length === 1);
    if (relations.length < 2) local[relations[0] ?? 0].push(predicate);
    else if (pairsTwo && predicate.op === '=') equalities.push(predicate.args);
    else spanning.push({ predicate, relations, hashable: pairsTwo && predicate.op === '<=>' });
  }

  const members = equivalenceClasses(equalities).map((exprs) => {
    const byRelation = new Map<number, Expr>();
    for (const expr of exprs) {
      const [relation] = relationsIn(expr);
      const sibling = byRelation.get(relation);
      if (sibling) local[relation].push(compare('=', sibling, expr));
      else byRelation.set(relation, expr);
    }
    return [...byRelation];
  });

  const relations = inputs.map((input, index) => filterRelation(input, local[index]));
  const columns = (id: number): ColumnEstimate => estimate(relations[ownerOf(id)]).column(id);
  return {
    relations,
    classes: members.map((keys) =>
      keys.map(([relation, expr]) => ({ relation, expr, estimate: estimateExpr(expr, columns) })),
    ),
    residues: spanning.map((residue) => ({ share: residueShare(residue.predicate, columns), ...residue })),
  };
}
