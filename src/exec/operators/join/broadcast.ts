// What a slot keeps of a stage that its joins read whole.
import type { Field } from '../../../planner/physical/plan.js';
import type { OperatorContext } from '../context.js';
import type { DenseSet } from '../keys/dense-set.js';
import type { BuildSide, JoinKeys } from './build-side.js';
import type { NullState } from './matcher.js';

export interface Broadcast {
  readonly built: BuildSide;
  readonly nulls: NullState;
}

/** What a join asks of the side: its rows by key, only which keys it has, or also whether one is NULL. */
type Use = 'rows' | 'keys' | 'nulls';

export const broadcastName = (
  whole: string,
  fields: readonly Field[],
  { positions, nullSafe }: Omit<JoinKeys, 'types'>,
  use: Use,
): string => `join ${whole} ${positions} ${nullSafe} ${use} ${fields.map(({ nullable }) => +nullable)}`;

/** A join builds before it opens its probe side, so the scans there can filter by the set that it has made. */
export function joinedKeys(
  { workspace, arena }: OperatorContext,
  whole: string,
  fields: readonly Field[],
  position: number,
): DenseSet | undefined {
  const find = (use: Use) =>
    workspace.cache.use<Broadcast>(
      broadcastName(whole, fields, { positions: [position], nullSafe: [false] }, use),
      arena,
    );
  return (find('rows') ?? find('keys'))?.built.dense;
}
