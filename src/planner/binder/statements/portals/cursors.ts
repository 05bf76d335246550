import type { DeclareCursorStmt, FetchStmt } from 'libpg-query';
import type { Binding } from '../../binding.js';
import { originsOf } from '../../queries/origins.js';
import { bindRootPlan } from '../../queries/query.js';
import type { Statement } from '../../statement.js';

/** `whileSmall` is for a cursor that says neither SCROLL nor NO SCROLL. */
export type Scroll = 'always' | 'whileSmall' | 'never';

export interface CursorOptions {
  readonly scroll: Scroll;
  readonly isHoldable: boolean;
  readonly isBinary: boolean;
}

export interface Movement {
  readonly direction: 'forward' | 'backward' | 'absolute' | 'relative';
  /** It may be negative, and is Infinity for ALL. */
  readonly count: number;
}

export type CursorStatement =
  | {
      readonly kind: 'declareCursor';
      readonly name: string;
      readonly options: CursorOptions;
      readonly query: Extract<Statement, { kind: 'query' }>;
    }
  | { readonly kind: 'fetch'; readonly name: string; readonly movement: Movement; readonly isMove: boolean }
  /** No name means ALL. */
  | { readonly kind: 'closeCursor'; readonly name?: string };

/** The bits of `DeclareCursorStmt.options`. */
const OPTION = { binary: 0x1, scroll: 0x2, noScroll: 0x4, insensitive: 0x8, asensitive: 0x10, hold: 0x20 };

export function bindDeclare({ portalname = '', options = 0, query }: DeclareCursorStmt, binding: Binding): Statement {
  const has = (option: keyof typeof OPTION): boolean => (options & OPTION[option]) !== 0;
  if (has('scroll') && has('noScroll')) throw binding.error('42P11', 'cannot specify both SCROLL and NO SCROLL');
  if (has('asensitive') && has('insensitive')) {
    throw binding.error('42P11', 'cannot specify both ASENSITIVE and INSENSITIVE');
  }
  const plan = bindRootPlan(query, binding);
  const scroll = has('scroll') ? 'always' : has('noScroll') ? 'never' : 'whileSmall';
  return {
    kind: 'declareCursor',
    name: portalname,
    options: { scroll, isHoldable: has('hold'), isBinary: has('binary') },
    query: { kind: 'query', plan, origins: originsOf(plan, binding) },
  };
}

const DIRECTIONS = {
  FETCH_FORWARD: 'forward',
  FETCH_BACKWARD: 'backward',
  FETCH_ABSOLUTE: 'absolute',
  FETCH_RELATIVE: 'relative',
} as const;

/** The grammar has ALL as the largest `long`, which is 32 bits wide in WebAssembly. */
const FETCH_ALL = 2 ** 31 - 1;

export function bindFetch({ direction = 'FETCH_FORWARD', howMany, portalname = '', ismove }: FetchStmt): Statement {
  const written = Number(howMany ?? 0);
  const isAll = written >= FETCH_ALL && (direction === 'FETCH_FORWARD' || direction === 'FETCH_BACKWARD');
  const movement = { direction: DIRECTIONS[direction], count: isAll ? Infinity : written };
  return { kind: 'fetch', name: portalname, movement, isMove: ismove === true };
}
