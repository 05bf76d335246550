import type { Column } from '../logical/expr.js';
import { traitsOf } from '../physical/definition.js';
import { exchange } from '../physical/nodes.js';
import type { Exchange, Field, Join, PhysicalPlan, Side, StageRead } from '../physical/plan.js';
import { isSingle } from '../physical/properties.js';

export interface StoredKeys {
  readonly source: Exchange | StageRead;
  readonly key: Field;
}

const MAX_EXCESS = 2;

/** The nearest stage below that holds every value of a column but NULL. It may hold more, which a filter can afford. */
export const storedKeys = (plan: PhysicalPlan, column: Column): StoredKeys | undefined =>
  traitsOf(plan).storedKeys(plan, column);

/** Whether stages at or below a side of a join hold its keys already, and not many more. */
export const areKeysStored = (join: Join, side: Side): boolean =>
  join.keys.every(
    (key) =>
      (storedKeys(join[side], key[side])?.source.estimate.rows ?? Infinity) <= MAX_EXCESS * join[side].estimate.rows,
  );

export const withStoredKeys = (join: Join, side: Side): PhysicalPlan =>
  areKeysStored(join, side) ? join[side] : exchange(join[side], { kind: isSingle(join[side]) ? 'single' : 'any' });
