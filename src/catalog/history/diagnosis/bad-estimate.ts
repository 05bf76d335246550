import { counted, formatCount } from '../figures.js';
import type { Finding, PlanNode } from '../records.js';
import { explodes } from './exploding-join.js';
import { type Examined, inputsOf, type Rule, subtreeOf } from './rule.js';

const LEAST_ROWS = 500_000;
const FACTOR = 100;

const isUnderestimated = ({ rows = 0, estimatedRows }: PlanNode): boolean =>
  rows >= LEAST_ROWS && rows >= FACTOR * Math.max(1, estimatedRows);

/** Limits and a join's keys also leave fewer rows than were expected, through no fault of the estimate. */
const isOverestimated = (query: Examined, { scan, rows, estimatedRows }: PlanNode): boolean =>
  scan?.runtimeFilters === 0 &&
  rows !== undefined &&
  estimatedRows >= Math.max(LEAST_ROWS, FACTOR * rows) &&
  query.stages.every(({ state }) => state === 'finished') &&
  !query.plan.some(({ kind }) => kind === 'limit' || kind === 'topN');

function remedyFor(query: Examined, node: PlanNode): Pick<Finding, 'remedy' | 'sql'> {
  // Counts of distinct values tell nothing of a computed filter, or of what a function generates.
  const usesCounts = node.scan ? node.scan.filterColumns.length > 0 : node.kind === 'join' || node.kind === 'aggregate';
  const tables = subtreeOf(query, node).flatMap(({ scan }) => (scan?.sqlName && !scan.isAnalyzed ? scan.sqlName : []));
  return usesCounts && tables.length > 0
    ? { remedy: 'Have the distinct values counted.', sql: `ANALYZE ${[...new Set(tables)].join(', ')}` }
    : {
        remedy:
          'The planner cannot foresee these rows. Store them with CREATE TABLE AS and join that, or choose the join with a hint.',
      };
}

/** Only the choice and order of joins rest on estimates. An error is reported where it arises, not where it spreads. */
export const badEstimate: Rule = (query) => {
  const belowJoins = new Set<number>();
  for (const { id, join, children } of query.plan)
    if (join || belowJoins.has(id)) children.forEach((child) => belowJoins.add(child));
  const arises = (node: PlanNode): boolean =>
    node.kind !== 'exchange' &&
    !node.description.includes('partial_') &&
    isUnderestimated(node) &&
    !explodes(query, node) &&
    !inputsOf(query, node).some(isUnderestimated);
  return query.plan
    .filter((node) => belowJoins.has(node.id) && (arises(node) || isOverestimated(query, node)))
    .map((node) => ({
      kind: 'bad-estimate',
      title: 'A join was planned on an estimate that was far off',
      evidence: `The planner expected ${counted(node.estimatedRows, 'row')} from the ${node.scan ? `scan of ${node.scan.table}` : `${node.kind} step`}, which gave ${formatCount(node.rows ?? 0)}.`,
      ...remedyFor(query, node),
      node: node.id,
      stage: node.stage,
    }));
};
