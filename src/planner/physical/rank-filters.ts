// A filter on a rank wants only the first rows of each partition, so most others can go before they are shuffled.
import { conjuncts, type Expr } from '../logical/expr.js';
import type { WindowCall } from '../logical/window.js';
import { MIRRORED } from '../rules/analysis/comparisons.js';
import { above } from './nodes.js';
import type { GroupLimit, Window } from './plan.js';

/** As in Spark. */
const MAX_COUNT = 1000;
const MIN_INPUT_ROWS = 20_000;

type Rank = WindowCall & Pick<GroupLimit, 'fn'>;

const isRank = (call: WindowCall): call is Rank =>
  call.fn === 'row_number' || call.fn === 'rank' || call.fn === 'dense_rank';

/** The greatest value of the column that the term lets pass. */
function ceilingOf(term: Expr, columnId: number): number {
  if (term.kind !== 'compare') return Infinity;
  const isMirrored = term.args[0].kind === 'literal';
  const [tested, bound] = isMirrored ? term.args.toReversed() : term.args;
  const op = isMirrored ? MIRRORED[term.op] : term.op;
  if (tested.kind !== 'column' || tested.id !== columnId || bound.kind !== 'literal' || bound.value === null)
    return Infinity;
  return op === '<' ? Number(bound.value) - 1 : op === '<=' || op === '=' ? Number(bound.value) : Infinity;
}

/** The window that a filter by `predicate` reads. Any call but a rank could see the rows that are dropped. */
export function withGroupLimit(window: Window, predicate: Expr): Window {
  const { input, partitionBy, orderBy, calls } = window;
  if (!calls.every(isRank) || input.estimate.rows < MIN_INPUT_ROWS) return window;
  const [tightest] = calls
    .flatMap(({ fn, column }) => conjuncts(predicate).map((term) => ({ fn, count: ceilingOf(term, column.id) })))
    .filter(({ fn, count }) => count >= 1 && count <= MAX_COUNT && (fn === 'row_number' || orderBy.length > 0))
    .sort((a, b) => a.count - b.count);
  return tightest
    ? { ...window, input: { ...above(input), kind: 'groupLimit', partitionBy, orderBy, ...tightest } }
    : window;
}
