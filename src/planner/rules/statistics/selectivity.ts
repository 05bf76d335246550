import { type Compare, conjuncts, type Expr } from '../../logical/expr.js';
import {
  type ColumnEstimate,
  type ColumnEstimates,
  estimateExpr,
  isDiscrete,
  positionOf,
  valuesJoined,
} from './column-estimate.js';

const UNKNOWN_TEST = 0.2;
const UNKNOWN_FUNCTION = 0.1;
/** Where the count of values is a guess, a constant is taken to be one of at most this many. */
const GUESSED_CHOICES = 200;
/** Statistics that rule out every row may be coarse, and zero would hide all other costs. */
const LEAST_SHARE = 1e-7;

export interface Filtered {
  /** The share of rows that pass. */
  readonly share: number;
  /** The columns, as narrowed by tests against constants. */
  readonly columns: ColumnEstimates;
}

/** The share of a column's present values that a test against constants keeps, and what the column is then. */
interface Narrowing {
  readonly share: number;
  readonly column: ColumnEstimate;
}

function keepValues(column: ColumnEstimate, count: number): Narrowing {
  const choices =
    column.guessed && column.min === undefined ? Math.min(column.distinct, GUESSED_CHOICES) : column.distinct;
  const distinct = Math.min(count, column.distinct);
  return { share: Math.min(1, count / choices), column: { ...column, distinct, domain: distinct, guessed: false } };
}

/** The column keeps its new ends, so a second bound on it is measured against what the first one left. */
function keepRange(column: ColumnEstimate, { op, args }: Compare, position: number | undefined): Narrowing {
  let { min, max } = column;
  if (min === undefined || max === undefined || position === undefined) return { share: UNKNOWN_TEST, column };
  const step = Number(isDiscrete(args[0].type));
  const width = max - min + step;
  if (op === '<' || op === '<=') max = Math.min(max, op === '<' ? position - step : position);
  else min = Math.max(min, op === '>' ? position + step : position);
  const share = max < min ? 0 : width > 0 ? (max - min + step) / width : 1;
  const distinct = Math.max(1, column.distinct * share);
  const domain = Math.max(1, column.domain * share);
  return { share, column: { ...column, min, max, distinct, domain } };
}

function testAgainstConstants(test: Expr, columns: ColumnEstimates): Narrowing | undefined {
  if (test.kind === 'in') return keepValues(estimateExpr(test.args[0], columns), test.values.length);
  if (test.kind !== 'compare' || test.args[1].kind !== 'literal') return undefined;
  const column = estimateExpr(test.args[0], columns);
  if (test.op === '=' || test.op === '<=>') return keepValues(column, 1);
  if (test.op === '<>') return { share: 1 - Math.min(0.5, keepValues(column, 1).share), column };
  return keepRange(column, test, positionOf(test.args[1].value));
}

function shareOfOther(test: Expr, columns: ColumnEstimates): number {
  switch (test.kind) {
    case 'literal':
      return Number(test.value === true);
    case 'or':
      return 1 - test.args.reduce((missed, arg) => missed * (1 - applyFilter(arg, columns).share), 1);
    case 'not': {
      const share = applyFilter(test.args[0], columns).share;
      return test.args[0].kind === 'isNull' ? 1 - share : Math.max(1 - share, UNKNOWN_FUNCTION);
    }
    case 'isNull':
      return estimateExpr(test.args[0], columns).nullShare;
    case 'compare': {
      if (test.op !== '=' && test.op !== '<=>' && test.op !== '<>') return 1 / 3;
      const equal = 1 / valuesJoined([estimateExpr(test.args[0], columns), estimateExpr(test.args[1], columns)]);
      return test.op === '<>' ? 1 - Math.min(0.5, equal) : equal;
    }
    case 'call':
      return UNKNOWN_FUNCTION;
    default:
      return 0.5;
  }
}

/** The share of pairs that pass a test in a join. Each side has been filtered already by what an OR implies for it. */
export function residueShare(test: Expr, columns: ColumnEstimates): number {
  const { share } = applyFilter(test, columns);
  return test.kind === 'or' && test.args.every(({ kind }) => kind === 'and')
    ? Math.max(share, 1 / test.args.length)
    : share;
}

export function applyFilter(predicate: Expr, input: ColumnEstimates): Filtered {
  const narrowed = new Map<number, ColumnEstimate>();
  const columns: ColumnEstimates = (id) => narrowed.get(id) ?? input(id);
  let share = 1;
  for (const test of conjuncts(predicate)) {
    const narrowing = testAgainstConstants(test, columns);
    share *= narrowing ? narrowing.share * (1 - narrowing.column.nullShare) : shareOfOther(test, columns);
    if (narrowing && 'args' in test && test.args[0].kind === 'column') {
      narrowed.set(test.args[0].id, { ...narrowing.column, nullShare: 0 });
    }
  }
  return { share: Math.max(share, LEAST_SHARE), columns };
}
