import type { CatalogImage } from '../system/image.js';
import type { Alias, SqlType, TypeKind } from '../types/type.js';
import type { Present, Value } from '../types/value.js';
import type { ConnectionFacts, SessionFacilities } from './session/facilities.js';

/** What a statement fixes for the functions in it. Plain data: it travels to the executors. */
export interface Environment {
  readonly timeZone: string;
  /** When the transaction began, in microseconds since 1970. */
  readonly now: bigint;
  /** The role in effect. */
  readonly user: string;
  /** The one that logged in. Absent outside a session. */
  readonly sessionUser?: string;
  readonly database: string;
  readonly schema: string | null;
  /** The schemas of the search path that exist. Absent outside a session. */
  readonly searchPath?: readonly string[];
  /** Absent outside a session. It travels only with a plan that needs it. */
  readonly catalog?: CatalogImage;
  /** Absent outside a session. */
  readonly connection?: ConnectionFacts;
  /** Present in the driver alone. */
  readonly session?: SessionFacilities;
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
  /** Throws once the task is cancelled. For a body that takes long over one row. */
  readonly checkCancelled?: () => void;
  /** One for each `lambda` parameter. They are not among the arguments that the body gets. */
  readonly lambdas?: readonly Body[];
}

/**
 * `any` takes each argument as it is, and so do `array`, `struct` and `map` for one of their kind. All `same` arguments
 * and the elements of all `sameArray` arguments are first cast to their common type. Any `lambda` comes last.
 */
export type Parameter = Exclude<TypeKind, 'unknown'> | Alias | 'any' | 'same' | 'sameArray' | 'lambda';

export interface Argument {
  readonly type: SqlType;
  /** Known when the argument is constant, for result types that depend on it, as in `round(x, 2)`. */
  readonly constant?: Value;
}

export interface Signature {
  /** The SQL name, or an operator's symbol. */
  readonly name: string;
  /** A `numeric` argument keeps its own precision and scale. */
  readonly params: readonly Parameter[];
  /** The last parameter may repeat. */
  readonly variadic?: true;
  /** Spark's overload of a name of PostgreSQL's, for the calls that PostgreSQL rejects. */
  readonly lastResort?: true;
  /** The body asks its arrays' types where they start. Any other body gets arrays that start at 1. */
  readonly readsBounds?: true;
  readonly returns: SqlType | ((args: readonly Argument[]) => SqlType);
  /**
   * The types to cast the arguments to, where `params` cannot say it, as for the keys and values of `map(...)`.
   * An untyped literal comes as `unknown`, and may be left so.
   */
  readonly argumentTypes?: (args: readonly Argument[]) => readonly SqlType[];
  readonly doc: string;
  /** An SQL expression, and the text of its result. */
  readonly examples: readonly (readonly [sql: string, result: string | null])[];
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each body names the values that its signature admits
export type Body = (...args: any[]) => Value;

export interface LambdaSignature {
  /** From the types of the arguments that are no lambdas. */
  readonly parameters: (args: readonly SqlType[]) => readonly SqlType[];
  /** The last parameter may be left out. */
  readonly optional?: true;
  /** What the result is cast to. With `state`, it and the last argument before the lambdas get one type. */
  readonly yields?: SqlType | 'state';
}

export interface ScalarFunction extends Signature {
  /** One for each `lambda` parameter. To `returns`, a lambda is an argument of the type of its result. */
  readonly lambdas?: readonly LambdaSignature[];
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
  /** Whether the same holds when all arguments but the first are these constants. */
  readonly totalWith?: (constants: readonly Present[]) => boolean;
  /** The part of the environment that the body uses, if it is one that does not always travel. */
  readonly needs?: 'catalog' | 'session';
  /** Called once for a site; what it returns is called for each row. */
  readonly body: (site: CallSite) => Body;
}

/** The states that generated code keeps and merges. Each but `countRows` skips NULLs. */
export type Accumulator = 'countRows' | 'count' | 'sum' | 'min' | 'max' | 'first';

/** The bounded state of one group. `result` leaves it as it is. */
export interface Fold {
  readonly add: (...args: Parameters<Body>) => void;
  readonly result: () => Value;
}

/** `at` gives the value at a place, counted from 0. Any second argument is that of one row. */
export type ByRank = (count: number, at: (place: number) => Present, second?: Value) => Value;

/** Builds an expression over other aggregates of the same rows. Functions go by their SQL names. */
export interface Composer<Term> {
  /** A window takes neither `distinct` nor a sum of moments. */
  readonly inWindow: boolean;
  readonly aggregate: (name: string, args: readonly Term[], rows?: { where?: Term; distinct?: true }) => Term;
  readonly call: (name: string, args: readonly Term[], type?: SqlType) => Term;
  readonly cast: (term: Term, type: SqlType, mode?: 'try') => Term;
  readonly constant: (value: Value, type: SqlType) => Term;
  readonly isPresent: (term: Term) => Term;
}

export interface AggregateFunction extends Signature {
  /**
   * What the key of WITHIN GROUP is. To `required` and `optional` it is the first argument, and the written ones follow;
   * to `order` it is only the order of the rows.
   */
  readonly withinGroup?: 'required' | 'optional' | 'order';
  /** The same result from aggregates that are cheaper to run, where these arguments allow it. */
  readonly lowering?: <Term extends Argument>(
    to: Composer<Term>,
    args: readonly Term[],
    type: SqlType,
  ) => Term | undefined;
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
        /** The same row by row, with at most three arguments. What it returns starts a group. */
        readonly fold?: (site: CallSite) => () => Fold;
        /** The same from a few of the values in order: that of WITHIN GROUP if it is required, and else ascending. */
        readonly byRank?: ByRank;
        /** Rows whose first argument is NULL are passed too. */
        readonly keepsNulls?: true;
        /** The result for no rows, if it is not NULL. */
        readonly whenEmpty?: Value;
      };
}

/** A function that gives rows. A NULL argument gives none, and the body never sees one. */
export interface TableFunction extends Omit<Signature, 'returns'> {
  /** The body is called for NULL arguments too. */
  readonly takesNulls?: true;
  /** In a select list it gives its own columns, as in Spark, and not one value. */
  readonly spreads?: true;
  /** As for a scalar function. */
  readonly needs?: 'catalog' | 'session';
  readonly columns: (args: readonly Argument[]) => readonly { readonly name: string; readonly type: SqlType }[];
  /** The site's `type` is that of the first column. A row that is short is padded with NULLs. */
  readonly body: (site: CallSite) => (...args: Parameters<Body>) => Iterable<readonly Value[]>;
}

/** Names one overload, as in `+(int4,int4)`. Plans refer to functions by it. */
export const functionId = ({ name, params }: Pick<Signature, 'name' | 'params'>): string =>
  `${name}(${params.join(',')})`;
