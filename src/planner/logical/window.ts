import type { Column, Expr } from './expr.js';

export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  /** In ROWS and GROUPS frames: how many rows or groups of peers after the current one, or before it if negative. */
  | { readonly kind: 'offset'; readonly offset: number }
  /**
   * In RANGE frames, which then have one order key: the key's value at this end of the frame, computed from the row.
   * It has the storage and the scale of the key, and is NULL when the key is.
   */
  | { readonly kind: 'value'; readonly value: Expr };

export interface Frame {
  readonly unit: 'rows' | 'groups' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'current' | 'group' | 'ties';
}

/** The arguments of `lag` and `lead` are the value, an int8 offset and a default; that of `ntile` and `nth_value` is int8. */
export type WindowFunction =
  | 'row_number'
  | 'rank'
  | 'dense_rank'
  | 'percent_rank'
  | 'cume_dist'
  | 'ntile'
  | 'lag'
  | 'lead'
  | 'first_value'
  | 'last_value'
  | 'nth_value';

export interface WindowCall {
  readonly column: Column;
  /** An aggregate goes by its id. One that is an average is split before it runs. */
  readonly fn: WindowFunction | { readonly aggregate: string };
  readonly args: readonly Expr[];
  readonly frame: Frame;
  readonly filter?: Expr;
  /** For the functions that pick a value: rows where it is NULL do not count. */
  readonly ignoreNulls?: true;
}
