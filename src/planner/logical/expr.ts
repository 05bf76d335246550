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

function gatherTerms(kind: 'and' | 'or', exprs: readonly Expr[], terms: Expr[] = []): Expr[] {
  for (let i = 0; i < exprs.length; i++) {
    const expr = exprs[i];
    if (expr.kind === kind) gatherTerms(kind, expr.args, terms);
    else if (kind === 'or' || !isTrue(expr)) terms.push(expr);
  }
  return terms;
}

export const conjuncts = (expr: Expr): Expr[] => gatherTerms('and', [expr]);
export const disjuncts = (expr: Expr): Expr[] => gatherTerms('or', [expr]);

export function and(terms: readonly Expr[]): Expr {
  const args = gatherTerms('and', terms);
  return args.length > 1 ? { kind: 'and', type: BOOLEAN, args } : (args[0] ?? TRUE);
}

export function or(terms: readonly Expr[]): Expr {
  const args = gatherTerms('or', terms);
  return args.length > 1 ? { kind: 'or', type: BOOLEAN, args } : (args[0] ?? FALSE);
}

const NO_ARGS = [] as const;

export function argsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'column' || expr.kind === 'literal') return NO_ARGS;
  countStep();
  return expr.args;
}

/** Returns the same node when no argument changed. It does not enter a subquery's plan. */
export function mapArgs(expr: Expr, change: (arg: Expr) => Expr): Expr {
  const before = argsOf(expr);
  if (before.length === 0) return expr;
  let args: Expr[] | undefined;
  for (let i = 0; i < before.length; i++) {
    const arg = change(before[i]);
    if (arg !== before[i]) (args ??= before.slice())[i] = arg;
  }
  return args ? ({ ...expr, args } as Expr) : expr;
}

/** Rewrites from the leaves up. */
export function rewriteExpr(expr: Expr, change: (node: Expr) => Expr): Expr {
  const visit = (node: Expr): Expr => change(mapArgs(node, visit));
  return visit(expr);
}

export function someExpr(expr: Expr, test: (node: Expr) => boolean): boolean {
  if (test(expr)) return true;
  const args = argsOf(expr);
  for (let i = 0; i < args.length; i++) if (someExpr(args[i], test)) return true;
  return false;
}

/** The columns that the expressions name, by id, in order of first use. */
export function columnsIn(exprs: readonly Expr[], found = new Map<number, ColumnRef>()): Map<number, ColumnRef> {
  for (let i = 0; i < exprs.length; i++) {
    const expr = exprs[i];
    if (expr.kind === 'column') found.set(expr.id, expr);
    else columnsIn(argsOf(expr), found);
  }
  return found;
}

export function substitute(expr: Expr, replacements: ReadonlyMap<number, Expr>): Expr {
  if (expr.kind === 'column') return replacements.get(expr.id) ?? expr;
  return replacements.size === 0 ? expr : mapArgs(expr, (arg) => substitute(arg, replacements));
}

/** Text that is equal exactly when plain data is, names of columns aside. */
export function fingerprint(data: unknown): string {
  if (typeof data === 'string') return `${data.length}"${data}`;
  if (typeof data === 'bigint') return `${data}n`;
  if (typeof data !== 'object' || data === null) return Object.is(data, -0) ? '-0' : `${data}`;
  countStep();
  if (data instanceof Uint8Array) return `<${data.join()}>`;
  let text = '';
  if (Array.isArray(data)) {
    for (let i = 0; i < data.length; i++) text += fingerprint(data[i]) + ',';
    return `[${text}]`;
  }
  for (const key in data) {
    const value = (data as Record<string, unknown>)[key];
    if (key !== 'name' && value !== undefined) text += `${key}:${fingerprint(value)},`;
  }
  return `{${text}}`;
}

export const sameExpr = (a: Expr, b: Expr): boolean =>
  a === b ||
  (a.kind === b.kind && (a.kind === 'column' ? a.id === (b as ColumnRef).id : fingerprint(a) === fingerprint(b)));
