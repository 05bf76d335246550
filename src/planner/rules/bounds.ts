import type { ColumnBounds } from '../../catalog/tables/table.js';
import { changesByAlias } from '../../catalog/types/system/casts.js';
import { isInteger, isText, type SqlType } from '../../catalog/types/type.js';
import { compareValues, type Present } from '../../catalog/types/value.js';
import type { Comparison, Expr } from '../logical/expr.js';
import { NEGATED } from './analysis/comparisons.js';

export type BoundsOf = (columnId: number) => (ColumnBounds & { rows: number }) | undefined;

/** The values that an expression may take. A missing end is open. */
interface Span {
  readonly min?: Present;
  readonly max?: Present;
  readonly mayBeNull: boolean;
  readonly mayBePresent: boolean;
}

const ANYTHING: Span = { mayBeNull: true, mayBePresent: true };

/** A cast that keeps order, as a function on bounds. */
function boundCaster(from: SqlType, to: SqlType): ((value: Present) => Present) | undefined {
  if (changesByAlias(from, to)) return undefined;
  if (isText(from) && to.kind === 'text') return (value) => value;
  if (isInteger(from) && to.kind === 'int8') return (value) => BigInt(value as number);
  return undefined;
}

function spanOf(expr: Expr, boundsOf: BoundsOf): Span {
  switch (expr.kind) {
    case 'literal':
      if (expr.value === null) return { mayBeNull: true, mayBePresent: false };
      return { min: expr.value, max: expr.value, mayBeNull: false, mayBePresent: true };
    case 'column': {
      const bounds = boundsOf(expr.id);
      if (!bounds) return ANYTHING;
      const { min, max, nulls, rows } = bounds;
      return { min, max, mayBeNull: rows > 0 && nulls !== 0, mayBePresent: (nulls ?? 0) < rows };
    }
    case 'cast': {
      const convert = boundCaster(expr.args[0].type, expr.type);
      if (!convert) return ANYTHING;
      const span = spanOf(expr.args[0], boundsOf);
      const [min, max] = [span.min, span.max].map((end) => (end === undefined ? end : convert(end)));
      return { ...span, min, max };
    }
    default:
      return ANYTHING;
  }
}

/** Whether the low end of one span may lie below the high end of another, or at it. */
const mayBeBelow = (low: Span, high: Span, orEqual: boolean): boolean =>
  low.min === undefined || high.max === undefined || compareValues(low.min, high.max) < (orEqual ? 1 : 0);

function mayHold(op: Comparison, left: Span, right: Span): boolean {
  if (op === '<=>' && left.mayBeNull && right.mayBeNull) return true;
  if (!left.mayBePresent || !right.mayBePresent) return false;
  switch (op) {
    case '=':
    case '<=>':
      return mayBeBelow(left, right, true) && mayBeBelow(right, left, true);
    case '<>':
      return mayBeBelow(left, right, false) || mayBeBelow(right, left, false);
    case '<':
    case '<=':
      return mayBeBelow(left, right, op === '<=');
    case '>':
    case '>=':
      return mayBeBelow(right, left, op === '>=');
  }
}

const only = (value: Present): Span => ({ min: value, max: value, mayBeNull: false, mayBePresent: true });

function mayBeLike(span: Span, pattern: string): boolean {
  const [prefix] = pattern.split(/[%_\\]/, 1);
  if (!mayHold('>=', span, only(prefix))) return false;
  return mayHold('<=', span, only(prefix)) || (span.min as string).startsWith(prefix);
}

/** Whether some row may give the predicate this value. NULL is neither. */
function mayBe(wanted: boolean, expr: Expr, boundsOf: BoundsOf): boolean {
  const span = (arg: Expr): Span => spanOf(arg, boundsOf);
  switch (expr.kind) {
    case 'and':
    case 'or': {
      const test = (arg: Expr): boolean => mayBe(wanted, arg, boundsOf);
      return (expr.kind === 'and') === wanted ? expr.args.every(test) : expr.args.some(test);
    }
    case 'not':
      return mayBe(!wanted, expr.args[0], boundsOf);
    case 'isNull':
      return wanted ? span(expr.args[0]).mayBeNull : span(expr.args[0]).mayBePresent;
    case 'compare': {
      const op = wanted ? expr.op : NEGATED[expr.op];
      return op === undefined || mayHold(op, span(expr.args[0]), span(expr.args[1]));
    }
    case 'in': {
      const tested = span(expr.args[0]);
      if (wanted) return expr.values.some((value) => mayHold('=', tested, only(value)));
      return expr.values.every((value) => mayHold('<>', tested, only(value)));
    }
    case 'call': {
      const [text, pattern] = expr.args;
      if (!wanted || expr.fn !== '~~(text,text)' || pattern.kind !== 'literal') return true;
      return pattern.value !== null && mayBeLike(span(text), pattern.value as string);
    }
    default:
      return mayHold('=', span(expr), only(wanted));
  }
}

/** False only if no row within the bounds can pass the predicate. */
export const mayMatch = (predicate: Expr, boundsOf: BoundsOf): boolean => mayBe(true, predicate, boundsOf);
