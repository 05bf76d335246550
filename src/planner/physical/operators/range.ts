import type { Definition } from '../definition.js';
import { field, newNode } from '../nodes.js';
import type { Node } from '../plan.js';
import { UNKNOWN } from '../properties.js';

export interface Range extends Node<'range'> {
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
  readonly partitions?: number;
}

export const range: Definition<Range> = {
  create: ({ column, ...own }, _, estimate) => ({ ...own, node: newNode(), output: [field(column, false)], estimate }),
  describe: ({ start, step, count }) => `Range start: ${start}, step: ${step}, count: ${count}`,
  distribution: () => UNKNOWN,
};
