import type { Column } from '../logical/expr.js';
import { fieldOf, positionOf, SIDES } from '../physical/nodes.js';
import type { Exchange, Field, PhysicalPlan, StageRead } from '../physical/plan.js';

export interface StoredKeys {
  readonly source: Exchange | StageRead;
  readonly key: Field;
}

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
