import type { CommonTableExpr, WithClause } from 'libpg-query';
import type { LogicalPlan } from '../../logical/plan.js';
import { hasVolatile } from '../../logical/properties.js';
import { outerColumns } from '../../logical/scope.js';
import { mapChildren, outputOf } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { mapSubqueries } from '../deep-rewrite.js';
import type { Surroundings } from '../scope.js';
import { listOf, stringsOf } from '../syntax.js';
import { bindPlan, projectOutputs, queryOf } from './query.js';

export interface Cte {
  readonly name: string;
  /** Gives a plan with column ids of its own. */
  use(location: number | undefined): LogicalPlan;
}

function bindBody({ ctename, ctequery, aliascolnames, location }: CommonTableExpr, around: Surroundings): LogicalPlan {
  around.binding.countExpansion();
  const plan = bindPlan(ctequery, around);
  const aliases = stringsOf(aliascolnames);
  const { length } = outputOf(plan);
  if (aliases.length > length) {
    const message = `WITH query "${ctename}" has ${length} columns available but ${aliases.length} columns specified`;
    throw around.binding.error('42P10', message, location);
  }
  return projectOutputs(
    plan,
    queryOf(plan).outputs.map(({ name, expr }, i) => ({ name: aliases[i] ?? name, expr })),
  );
}

function defineCte(node: CommonTableExpr, around: Surroundings): Cte {
  const { binding } = around;
  const name = node.ctename as string;
  binding.refuseAny({ SEARCH: node.search_clause, CYCLE: node.cycle_clause });
  // Bound here so that one that is never used is still checked; the first use takes this plan.
  const first = bindBody(node, around);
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
      const input = uses === 1 ? first : bindBody(node, around);
      return isInlined ? input : { kind: 'shared', input, key, required };
    },
  };
}

export function declareCtes(clause: WithClause | undefined, around: Surroundings): Surroundings {
  if (!clause) return around;
  const { binding } = around;
  const nodes = listOf(clause.ctes, 'CommonTableExpr');
  let ctes = new Map(around.ctes);
  const declared = new Set<string>();
  for (const { ctename: name = '', location } of nodes) {
    if (declared.has(name))
      throw binding.error('42712', `WITH query name "${name}" specified more than once`, location);
    declared.add(name);
    const refuse = (use: number | undefined): never => {
      throw binding.refusal('a recursive WITH query', use);
    };
    if (clause.recursive) ctes.set(name, { name, use: refuse });
  }
  for (const node of nodes) {
    const cte = defineCte(node, { ...around, ctes });
    ctes = new Map(ctes).set(cte.name, cte);
  }
  return { ...around, ctes };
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
  const unwrap = (plan: LogicalPlan): LogicalPlan =>
    plan.kind === 'shared' && (uses.get(plan.key) ?? 0) < 2
      ? unwrap(plan.input)
      : mapSubqueries(mapChildren(plan, unwrap), unwrap);
  count(root);
  return unwrap(root);
}
