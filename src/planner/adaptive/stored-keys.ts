import type { Column } from '../logical/expr.js';
import { exchange, fieldOf, positionOf, SIDES } from '../physical/nodes.js';
import type { Exchange, Field, Join, PhysicalPlan, Side, StageRead } from '../physical/plan.js';
import { isSingle } from '../physical/properties.js';

export interface StoredKeys {
  readonly source: Exchange | StageRead;
  readonly key: Field;
}

const MAX_EXCESS = 2;

/** The nearest stage below that holds every value of a column but NULL. It may hold more, which a filter can afford. */
export function storedKeys(plan: PhysicalPlan, column: Column): StoredKeys | undefined {
  const isAmong = (columns: readonly Column[]): boolean => columns.some(({ id }) => id === column.id);
  switch (plan.kind) {
    case 'exchange':
    case 'stageRead':
      return { source: plan, key: fieldOf(plan.output, column) };
    case 'sort':
    case 'filter':
      return storedKeys(plan.input, column);
    case 'aggregate':
      return isAmong(plan.groups) ? storedKeys(plan.input, column) : undefined;
    case 'project': {
      const expr = plan.exprs[positionOf(plan.output, column)];
      return expr.kind === 'column' ? storedKeys(plan.input, expr) : undefined;
    }
    case 'join': {
      const side = SIDES.find((candidate) => isAmong(plan[candidate].output));
      return side && storedKeys(plan[side], column);
    }
    default:
      return undefined;
  }
}

/** Whether stages at or below a side of a join hold its keys already, and not many more. */
export const areKeysStored = (join: Join, side: Side): boolean =>
  join.keys.every(
    (key) =>
      (storedKeys(join[side], key[side])?.source.estimate.rows ?? Infinity) <= MAX_EXCESS * join[side].estimate.rows,
  );

export const withStoredKeys = (join: Join, side: Side): PhysicalPlan =>
  areKeysStored(join, side) ? join[side] : exchange(join[side], { kind: isSingle(join[side]) ? 'single' : 'any' });
