import type { CommonTableExpr, WithClause } from 'libpg-query';
import type { LogicalPlan } from '../../logical/plan.js';
import { hasVolatile } from '../../logical/properties.js';
import { outerColumns } from '../../logical/scope.js';
import { fence, mapChildren, outputOf } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { mapSubqueries } from '../deep-rewrite.js';
import type { Scope, Surroundings } from '../scope.js';
import { listOf, stringsOf } from '../syntax.js';
import { bindPlan, projectOutputs, queryOf } from './query.js';
import { bindRecursive, withoutRecursion } from './recursion.js';

export interface Cte {
  readonly name: string;
  /** Gives a plan with column ids of its own. */
  use(location: number | undefined, scope: Scope): LogicalPlan;
}

export function withAliases(
  plan: LogicalPlan,
  { ctename, aliascolnames, location }: CommonTableExpr,
  binding: Binding,
): LogicalPlan {
  const aliases = stringsOf(aliascolnames);
  const { length } = outputOf(plan);
  if (aliases.length > length) {
    const message = `WITH query "${ctename}" has ${length} columns available but ${aliases.length} columns specified`;
    throw binding.error('42P10', message, location);
  }
  return projectOutputs(
    plan,
    queryOf(plan).outputs.map(({ name, expr }, i) => ({ name: aliases[i] ?? name, expr })),
  );
}

function bindBody(node: CommonTableExpr, outer: Surroundings, mayRecur: boolean): LogicalPlan {
  const { binding } = outer;
  binding.countExpansion();
  const around = mayRecur ? withoutRecursion(node, outer) : outer;
  const recursive = mayRecur ? bindRecursive(node, around) : undefined;
  return recursive ?? withAliases(bindPlan(node.ctequery, around), node, binding);
}

function defineCte(node: CommonTableExpr, around: Surroundings, mayRecur: boolean): Cte {
  const { binding } = around;
  const name = node.ctename as string;
  binding.refuseAny({ SEARCH: node.search_clause, CYCLE: node.cycle_clause });
  // Bound here so that one that is never used is still checked; the first use takes this plan.
  const first = bindBody(node, around, mayRecur);
  const isVolatile = hasVolatile(first);
  const isCorrelated = outerColumns(first).size > 0;
  // As in PostgreSQL, NOT MATERIALIZED does not make a volatile query run twice.
  const isInlined = isCorrelated || (node.ctematerialized === 'CTEMaterializeNever' && !isVolatile);
  const required = isVolatile || node.ctematerialized === 'CTEMaterializeAlways';
  const key = `${name}#${++binding.statement.sharedKeys}`;
  let uses = 0;
  return {
    name,
    use(location) {
      if (++uses > 1 && isCorrelated && isVolatile) {
        throw binding.refusal('a second use of a WITH query that is both correlated and volatile', location);
      }
      const input = uses === 1 ? first : bindBody(node, around, mayRecur);
      return isInlined ? input : { kind: 'shared', input, key, required };
    },
  };
}

/** Under RECURSIVE every query sees all the others, so each is defined when it is first needed. */
function declareRecursive(nodes: readonly CommonTableExpr[], outer: Surroundings): Surroundings {
  const ctes = new Map(outer.ctes);
  const around = { ...outer, ctes };
  const defined = new Map<CommonTableExpr, Cte | undefined>();
  const define = (node: CommonTableExpr): Cte => {
    if (!defined.has(node)) defined.set(node, undefined).set(node, defineCte(node, around, true));
    const cte = defined.get(node);
    if (!cte)
      throw outer.binding.error('0A000', 'mutual recursion between WITH items is not implemented', node.location);
    return cte;
  };
  for (const node of nodes) {
    const name = node.ctename as string;
    ctes.set(name, { name, use: (location, scope) => define(node).use(location, scope) });
  }
  nodes.forEach(define);
  return around;
}

export function declareCtes(clause: WithClause | undefined, around: Surroundings): Surroundings {
  if (!clause) return around;
  const nodes = listOf(clause.ctes, 'CommonTableExpr');
  const declared = new Set<string>();
  for (const { ctename: name = '', location } of nodes) {
    if (declared.has(name))
      throw around.binding.error('42712', `WITH query name "${name}" specified more than once`, location);
    declared.add(name);
  }
  if (clause.recursive) return declareRecursive(nodes, around);
  return nodes.reduce((seen, node) => {
    const cte = defineCte(node, seen, false);
    return { ...seen, ctes: new Map(seen.ctes).set(cte.name, cte) };
  }, around);
}

/** Unwraps the CTEs that turned out to have one use. All copies of a shared plan count as one reader of its inputs. */
export function dropNeedlessSharing(root: LogicalPlan, binding: Binding): LogicalPlan {
  if (binding.statement.sharedKeys === 0) return root;
  const uses = new Map<string, number>();
  const count = (plan: LogicalPlan): LogicalPlan => {
    if (plan.kind === 'shared') {
      const earlier = uses.get(plan.key) ?? 0;
      uses.set(plan.key, earlier + 1);
      if (earlier > 0) return plan;
    }
    return mapSubqueries(mapChildren(plan, count), count);
  };
  const unwrap = (plan: LogicalPlan): LogicalPlan => {
    if (plan.kind !== 'shared' || (uses.get(plan.key) ?? 0) > 1)
      return mapSubqueries(mapChildren(plan, unwrap), unwrap);
    return plan.required ? fence(unwrap(plan.input)) : unwrap(plan.input);
  };
  count(root);
  return unwrap(root);
}
