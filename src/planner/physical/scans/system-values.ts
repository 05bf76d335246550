// A scan of a system relation becomes its rows, with only the columns that are read.
import type { Environment } from '../../../catalog/functions/definition.js';
import { contentsOf } from '../../../catalog/system/contents.js';
import type { SystemSnapshot } from '../../../catalog/system/relation.js';
import type { ScanColumn } from '../../logical/plan.js';
import { fieldsOf, newNode } from '../nodes.js';
import type { PhysicalPlan, Size, Values } from '../plan.js';

export const isSystemValues = (plan: PhysicalPlan): boolean => plan.kind === 'values' && plan.relation !== undefined;

export function systemValues(
  { name, system }: SystemSnapshot,
  columns: readonly ScanColumn[],
  estimate: Size,
  environment: Environment,
): Values {
  const { items, reader } = contentsOf(system, environment);
  const readers = columns.map(({ index }) => reader(index));
  const rows = items.map((item) => readers.map((read) => read(item)));
  const hasNull = (place: number): boolean => rows.some((row) => row[place] === null);
  const output = fieldsOf(columns, hasNull);
  return { kind: 'values', node: newNode(), relation: name, rows, output, estimate };
}
