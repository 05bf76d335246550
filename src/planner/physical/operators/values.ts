import type { Value } from '../../../catalog/types/value.js';
import type { Definition } from '../definition.js';
import { list, names } from '../describe.js';
import { fieldsOf, newNode } from '../nodes.js';
import type { Node } from '../plan.js';

export interface Values extends Node<'values'> {
  readonly rows: readonly (readonly Value[])[];
  /** The system relation whose rows these are. */
  readonly relation?: string;
}

export const values: Definition<Values> = {
  create({ columns, rows }, _, estimate) {
    const output = fieldsOf(columns, (i) => rows.some((row) => row[i] === null));
    return { kind: 'values', node: newNode(), output, estimate, rows };
  },
  describe({ relation, rows, output }) {
    const label = relation ?? (rows.length === 0 ? '<empty>' : undefined);
    return `LocalTableScan ${label ? `${label} ` : ''}${list(names(output))}`;
  },
};
