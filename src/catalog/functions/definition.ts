import type { SqlType, TypeKind } from '../types/type.js';
import type { Value } from '../types/value.js';

/** What a statement fixes for the functions in it. Plain data: it travels to the executors. */
export interface Environment {
  readonly timeZone: string;
  /** When the transaction began, in microseconds since 1970. */
  readonly now: bigint;
  readonly user: string;
  readonly database: string;
  readonly schema: string | null;
}

/** One place where a function is called. */
export interface CallSite {
  readonly argTypes: readonly SqlType[];
  readonly type: SqlType;
  readonly environment: Environment;
  /** The index of the task, or 0 outside one. */
  readonly partition: number;
  /** Differs between calls, queries and tasks, but not between attempts at one task. */
  readonly seed: number;
}

/**
 * `any` takes each argument as it is, and so do `array`, `struct` and `map` for one of their kind. All `same` arguments
 * and the elements of all `sameArray` arguments are first cast to their common type.
 */
export type Parameter = Exclude<TypeKind, 'unknown'> | 'any' | 'same' | 'sameArray';

export interface Argument {
  readonly type: SqlType;
  /** Known when the argument is a literal, for result types that depend on it, as in `round(x, 2)`. */
  readonly constant?: Value;
}

export interface Signature {
  /** The SQL name, or an operator's symbol. */
  readonly name: string;
  /** A `numeric` argument keeps its own precision and scale. */
  readonly params: readonly Parameter[];
  /** The last parameter may repeat. */
  readonly variadic?: true;
  readonly returns: SqlType | ((args: readonly Argument[]) => SqlType);
  /** The types to cast the arguments to, where `params` cannot say it, as for the keys and values of `map(...)`. */
  readonly argumentTypes?: (args: readonly Argument[]) => readonly SqlType[];
  readonly doc: string;
  /** An SQL expression, and the text of its result. */
  readonly examples: readonly (readonly [sql: string, result: string | null])[];
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each body names the values that its signature admits
export type Body = (...args: any[]) => Value;

export interface ScalarFunction extends Signature {
  /**
   * - `strict`: NULL exactly when an argument is, and the body never sees or returns NULL.
   * - `strictOrNull`: the same, but the body may also return NULL.
   * - `custom`: the body sees NULLs and may return NULL.
   */
  readonly nulls: 'strict' | 'strictOrNull' | 'custom';
  /** May differ between two calls with equal arguments, so it is never folded, moved or copied. */
  readonly volatile?: true;
  /** Never raises an error, so it may run on rows that a guard would have removed. */
  readonly total?: true;
  /** Called once for a site; what it returns is called for each row. */
  readonly body: (site: CallSite) => Body;
}

/** The states that generated code keeps and merges. Each but `countRows` skips NULLs. */
export type Accumulator = 'countRows' | 'count' | 'sum' | 'min' | 'max' | 'first';

export interface AggregateFunction extends Signature {
  readonly computed:
    | { readonly by: 'accumulator'; readonly accumulator: Accumulator }
    /** The sum over the count. */
    | { readonly by: 'average' }
    /**
     * The long tail: the body gets one array per argument, with the group's rows in the call's order.
     * Rows whose first argument is NULL are left out, and a group with no rows left gives NULL.
     */
    | {
        readonly by: 'body';
        readonly body: (site: CallSite) => Body;
        /** Rows whose first argument is NULL are passed too. */
        readonly keepsNulls?: true;
        /** The result for no rows, if it is not NULL. */
        readonly whenEmpty?: Value;
      };
}

/** A function that gives rows. A NULL argument gives none, and the body never sees one. */
export interface TableFunction extends Omit<Signature, 'returns'> {
  readonly columns: (args: readonly Argument[]) => readonly { readonly name: string; readonly type: SqlType }[];
  /** The site's `type` is that of the first column. */
  readonly body: (site: CallSite) => (...args: Parameters<Body>) => Iterable<readonly Value[]>;
}

/** Names one overload, as in `+(int4,int4)`. Plans refer to functions by it. */
export const functionId = ({ name, params }: Pick<Signature, 'name' | 'params'>): string =>
  `${name}(${params.join(',')})`;
