import { BOOLEAN, sameType, type SqlType } from '../../catalog/types/type.js';
import type { Present, Value } from '../../catalog/types/value.js';
import { countStep } from '../time-slice.js';
import { newId } from './ids.js';
import type { LogicalPlan } from './plan.js';

/** One node defines each id, and it is unique in a query. A correlated reference is just an id from further out. */
export interface Column {
  readonly id: number;
  readonly name: string;
  readonly type: SqlType;
}

/** `<=>` is IS NOT DISTINCT FROM. */
export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

/** They differ on text that is too long (`explicit` cuts it), and on failure (`try` gives NULL). */
export type CastMode = 'explicit' | 'assignment' | 'try';

interface Node<Kind extends string, Args extends readonly Expr[] = readonly Expr[]> {
  readonly kind: Kind;
  readonly type: SqlType;
  readonly args: Args;
}

export type ColumnRef = Column & { readonly kind: 'column' };
export type Literal = { readonly kind: 'literal'; readonly type: SqlType; readonly value: Value };

/**
 * A closed function, which rules need not look into. The ids of its columns are places: first its own parameters, and
 * then the values that it captures.
 */
export interface Lambda {
  readonly parameters: readonly Column[];
  readonly body: Expr;
}

/** The arguments that the function declares are followed by those that its lambdas capture. */
export type Call = Node<'call'> & { readonly fn: string; readonly lambdas?: readonly Lambda[] };
export type Cast = Node<'cast', readonly [Expr]> & { readonly mode: CastMode };
/** Both sides have one storage, and numerics one scale. */
export type Compare = Node<'compare', readonly [Expr, Expr]> & { readonly op: Comparison };

/**
 * Gone after decorrelation. `scalar` has one output column. `any` has one argument: a test over outer columns and the
 * plan's output, ORed over its rows. `x IN (q)` is `any(x = q.c)`, and `x > ALL (q)` is `NOT any(x <= q.c)`.
 */
export type Subquery = Node<'subquery'> & { readonly form: 'scalar' | 'exists' | 'any'; readonly plan: LogicalPlan };

export type Expr =
  | ColumnRef
  | Literal
  | Call
  | Cast
  | Compare
  | Node<'and'>
  | Node<'or'>
  | Node<'not', readonly [Expr]>
  | Node<'isNull', readonly [Expr]>
  /** Arguments are WHEN, THEN, ..., ELSE. Results have the node's type, and only the one chosen is evaluated. */
  | Node<'case'>
  | Node<'coalesce'>
  /** The values have the argument's type. */
  | (Node<'in', readonly [Expr]> & { readonly values: readonly Present[] })
  | Subquery;

export const newColumn = (name: string, type: SqlType): Column => ({ id: newId(), name, type });
export const ref = ({ id, name, type }: Column): ColumnRef => ({ kind: 'column', id, name, type });
export const literal = (value: Value, type: SqlType): Literal => ({ kind: 'literal', type, value });

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

export const isTrue = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === true;
export const not = (arg: Expr): Expr => ({ kind: 'not', type: BOOLEAN, args: [arg] });
export const isNull = (arg: Expr): Expr => ({ kind: 'isNull', type: BOOLEAN, args: [arg] });

export const compare = (op: Comparison, left: Expr, right: Expr): Compare => ({
  kind: 'compare',
  type: BOOLEAN,
  op,
  args: [left, right],
});

export const cast = (arg: Expr, type: SqlType, mode: CastMode = 'explicit'): Expr =>
  sameType(arg.type, type) ? arg : { kind: 'cast', type, mode, args: [arg] };

export const ifElse = (condition: Expr, then: Expr, otherwise: Expr): Expr => ({
  kind: 'case',
  type: then.type,
  args: [condition, then, otherwise],
});

export const conjuncts = (expr: Expr): Expr[] =>
  expr.kind === 'and' ? expr.args.flatMap(conjuncts) : isTrue(expr) ? [] : [expr];

export const disjuncts = (expr: Expr): Expr[] => (expr.kind === 'or' ? expr.args.flatMap(disjuncts) : [expr]);

export function and(terms: readonly Expr[]): Expr {
  const args = terms.flatMap(conjuncts);
  return args.length > 1 ? { kind: 'and', type: BOOLEAN, args } : (args[0] ?? TRUE);
}

export function or(terms: readonly Expr[]): Expr {
  const args = terms.flatMap(disjuncts);
  return args.length > 1 ? { kind: 'or', type: BOOLEAN, args } : (args[0] ?? FALSE);
}

export function argsOf(expr: Expr): readonly Expr[] {
  countStep();
  return 'args' in expr ? expr.args : [];
}

/** Returns the same node when no argument changed. It does not enter a subquery's plan. */
export function mapArgs(expr: Expr, change: (arg: Expr) => Expr): Expr {
  const before = argsOf(expr);
  const args = before.map((arg) => change(arg));
  return args.every((arg, i) => arg === before[i]) ? expr : ({ ...expr, args } as Expr);
}

/** Rewrites from the leaves up. */
export const rewriteExpr = (expr: Expr, change: (node: Expr) => Expr): Expr =>
  change(mapArgs(expr, (arg) => rewriteExpr(arg, change)));

export const someExpr = (expr: Expr, test: (node: Expr) => boolean): boolean =>
  test(expr) || argsOf(expr).some((arg) => someExpr(arg, test));

/** The columns that the expressions name, by id, in order of first use. */
export function columnsIn(exprs: readonly Expr[], found = new Map<number, ColumnRef>()): Map<number, ColumnRef> {
  for (const expr of exprs) {
    if (expr.kind === 'column') found.set(expr.id, expr);
    else columnsIn(argsOf(expr), found);
  }
  return found;
}

export const substitute = (expr: Expr, replacements: ReadonlyMap<number, Expr>): Expr =>
  rewriteExpr(expr, (node) => (node.kind === 'column' ? (replacements.get(node.id) ?? node) : node));

/** Text that is equal exactly when plain data is, names of columns aside. */
export const fingerprint = (data: unknown): string =>
  JSON.stringify(data, (key, value: unknown) => {
    countStep();
    if (key === 'name') return undefined;
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value !== 'number' || (Number.isFinite(value) && !Object.is(value, -0))) return value;
    return [value === 0 ? '-0' : String(value)];
  });

export const sameExpr = (a: Expr, b: Expr): boolean =>
  a === b ||
  (a.kind === b.kind && (a.kind === 'column' ? a.id === (b as ColumnRef).id : fingerprint(a) === fingerprint(b)));
