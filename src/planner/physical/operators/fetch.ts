import { isEmpty } from '../../adaptive/empty-stages.js';
import type { Definition } from '../definition.js';
import { list, names } from '../describe.js';
import { emptyRelation } from '../nodes.js';
import type { Node, PhysicalPlan, Scan } from '../plan.js';
import { UNKNOWN } from '../properties.js';

/** Gives the rows of a scan that a stage names by their file's path and their position in it. */
export interface Fetch extends Node<'fetch'> {
  /** It has no filter, and its last column is the position. */
  readonly left: Scan;
  readonly right: PhysicalPlan;
}

export const fetch: Definition<Fetch> = {
  describe: ({ right }) => `FetchRows ${list(names(right.output))}`,
  distribution: () => UNKNOWN,
  withoutEmpty: (plan) => (isEmpty(plan.right) ? emptyRelation(plan.output) : plan),
};
