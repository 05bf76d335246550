import { isFloat, type SqlType } from '../../../catalog/types/type.js';
import { type Comparison, conjuncts, type Expr } from '../../logical/expr.js';
import type { Join } from '../../logical/plan.js';
import { type ColumnIds, outputIds, usesAny } from '../../logical/scope.js';

/** `NOT (a op b)` as one comparison. Every type is totally ordered, NaN included. */
export const NEGATED: Record<Comparison, Comparison | undefined> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '<=>': undefined,
};

/** The same comparison with its sides swapped. */
export const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  '<=>': '<=>',
};

/** Equal floats and intervals can still be told apart, as 0 and -0 can. Nested values are equal only if their bytes are. */
export const isExact = ({ type }: { type: SqlType }): boolean => !isFloat(type) && type.kind !== 'interval';

export interface KeyPair {
  readonly op: '=' | '<=>';
  readonly left: Expr;
  readonly right: Expr;
}

/** Reads a predicate as an equality between an expression of one side and an expression of the other. */
export function asKeyPair(predicate: Expr, leftIds: ColumnIds, rightIds: ColumnIds): KeyPair | undefined {
  if (predicate.kind !== 'compare' || (predicate.op !== '=' && predicate.op !== '<=>')) return undefined;
  const place = usesAny(predicate.args[0], leftIds) ? 0 : 1;
  const left = predicate.args[place];
  const right = predicate.args[1 - place];
  const apart =
    usesAny(left, leftIds) && usesAny(right, rightIds) && !usesAny(left, rightIds) && !usesAny(right, leftIds);
  return apart ? { op: predicate.op, left, right } : undefined;
}

export function splitCondition({ left, right, condition }: Join): { keys: KeyPair[]; residue: Expr[] } {
  const keys: KeyPair[] = [];
  const residue: Expr[] = [];
  for (const predicate of conjuncts(condition)) {
    const pair = asKeyPair(predicate, outputIds(left), outputIds(right));
    if (pair) keys.push(pair);
    else residue.push(predicate);
  }
  return { keys, residue };
}
