import type { Definition } from '../definition.js';
import { list, names } from '../describe.js';
import type { Node, PhysicalPlan } from '../plan.js';
import { UNKNOWN } from '../properties.js';

/** Gives the rows of `left`, for a range exchange. That picks its bounds from `right`, which samples their keys. */
export interface Presampled extends Node<'presampled'> {
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
}

export const presampled: Definition<Presampled> = {
  describe: ({ right }) => `SampleKeys ${list(names(right.output))}`,
  distribution: () => UNKNOWN,
};
