import { counted, formatCount } from '../figures.js';
import type { PlanNode } from '../records.js';
import { type Examined, inputsOf, keysText, type Rule } from './rule.js';

const LEAST_ROWS = 1_000_000;
const FACTOR = 10;

export function explodes(query: Examined, node: PlanNode): boolean {
  if (!node.join || (node.rows ?? 0) < LEAST_ROWS) return false;
  // An input whose rows are not known could have been any size.
  const given = inputsOf(query, node).reduce((sum, { rows = Infinity }) => sum + rows, 0);
  return node.children.length === 2 && (node.rows ?? 0) >= FACTOR * given;
}

export const explodingJoin: Rule = (query) =>
  query.plan
    .filter((node) => explodes(query, node))
    .map((node) => {
      const [left, right] = inputsOf(query, node).map(({ rows = 0 }) => formatCount(rows));
      const keys = keysText(node);
      return {
        kind: 'exploding-join',
        title: 'A join multiplied its rows',
        evidence: `The join ${keys ? `on ${keys}` : 'with no equality'} made ${counted(node.rows ?? 0, 'row')} from ${left} and ${right}.`,
        remedy: keys
          ? 'The key repeats on both sides. Join on the rest of the key, or bring one side to one row for each key first, with GROUP BY or DISTINCT.'
          : 'Every row meets every other. Add an equality between the two sides.',
        node: node.id,
        stage: node.stage,
      };
    });
