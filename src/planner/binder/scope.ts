import type { WindowDef } from 'libpg-query';
import type { Column, Expr } from '../logical/expr.js';
import type { AggregateCall, NamedExpr, Window } from '../logical/plan.js';
import type { Binding } from './binding.js';
import type { BoundWindow } from './expressions/windows.js';
import type { Cte } from './queries/ctes.js';
import type { GeneratorCall } from './queries/set-returning.js';

/** A column under the name that the text sees. It is more than a reference only where USING merged two. */
export interface VisibleColumn {
  readonly name: string;
  readonly expr: Expr;
}

export interface VisibleTable {
  readonly name: string;
  /** Set when the table has no alias, so that `schema.table.column` reaches it. */
  readonly schema?: string;
  /** A function of one column, whose name as a value is that column. */
  readonly isScalar?: boolean;
  readonly columns: readonly VisibleColumn[];
}

/** Qualified names look in `tables`; bare names and `*` in `columns`. */
export interface Namespace {
  readonly tables: readonly VisibleTable[];
  readonly columns: readonly VisibleColumn[];
}

export const NO_NAMES: Namespace = { tables: [], columns: [] };

/** As error messages name them. */
export type Clause =
  | 'SELECT'
  | 'WHERE'
  | 'GROUP BY'
  | 'HAVING'
  | 'ORDER BY'
  | 'DISTINCT ON'
  | 'LIMIT'
  | 'OFFSET'
  | 'VALUES'
  | 'FILTER'
  | 'UPDATE'
  | 'RETURNING'
  | 'MERGE WHEN conditions'
  | 'DEFAULT expressions'
  | 'transform expressions'
  | 'lambdas'
  | 'JOIN conditions'
  | 'window definitions'
  | `window ${'ROWS' | 'RANGE' | 'GROUPS'}`
  | 'functions in FROM'
  | 'FROM clause of their own query level';

/** What one SELECT gathers while its clauses are bound. Each gathered call leaves a reference to its column behind. */
export class Level {
  /** The columns of the FROM clause, by id, named as in `orders.total`. */
  readonly inputs = new Map<number, string>();
  /** Every table so far, visible or not, to explain a reference that fails. */
  readonly tables: { readonly name: string; readonly relation?: string }[] = [];
  readonly aggregates: AggregateCall[] = [];
  /** By the fingerprint of the call. */
  readonly aggregateColumns = new Map<string, Column>();
  readonly groupings: { readonly column: Column; readonly args: readonly Expr[] }[] = [];
  /** These two go by the fingerprint of the call too. Each window here has one call. */
  readonly windows = new Map<string, Omit<Window, 'kind' | 'input'>>();
  readonly generators = new Map<string, GeneratorCall>();
  readonly placedGenerators = new Set<GeneratorCall>();
  readonly namedWindows = new Map<string, WindowDef>();
  readonly boundWindows = new Map<WindowDef, BoundWindow>();
  /** Volatile operands that are computed ahead, so that they can be read several times. */
  readonly computedOnce = new Map<number, NamedExpr>();
  /** For each table that is used as a value, the column that says whether it has a row. */
  readonly rowMarks = new Map<VisibleTable, Column>();

  isAggregate(id: number): boolean {
    return this.aggregates.some(({ column }) => column.id === id) || this.isGrouping(id);
  }

  isGrouping(id: number): boolean {
    return this.groupings.some(({ column }) => column.id === id);
  }

  isWindow(id: number): boolean {
    return [...this.windows.values()].some(({ calls }) => calls[0].column.id === id);
  }

  isGenerated(id: number): boolean {
    return [...this.generators.values()].some(({ call }) => call.columns.some((column) => column.id === id));
  }

  owns(id: number): boolean {
    return (
      this.inputs.has(id) ||
      this.computedOnce.has(id) ||
      this.isAggregate(id) ||
      this.isWindow(id) ||
      this.isGenerated(id)
    );
  }
}

/** What a query sees from outside. */
export interface Surroundings {
  readonly binding: Binding;
  readonly ctes: ReadonlyMap<string, Cte>;
  readonly outer?: Scope;
}

/** What an expression sees. */
export interface Scope extends Surroundings {
  readonly level: Level;
  readonly names: Namespace;
  readonly clause: Clause;
}

export const newScope = ({ binding, ctes, outer }: Surroundings, clause: Clause): Scope => ({
  binding,
  ctes,
  outer,
  level: new Level(),
  names: NO_NAMES,
  clause,
});

export const inside = (scope: Scope): Surroundings => ({ binding: scope.binding, ctes: scope.ctes, outer: scope });

/** From the innermost outwards. */
export function scopesAround(scope: Scope): Scope[] {
  const scopes = [];
  for (let each: Scope | undefined = scope; each; each = each.outer) scopes.push(each);
  return scopes;
}
