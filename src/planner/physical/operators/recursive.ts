import type { Definition } from '../definition.js';
import { list, names } from '../describe.js';
import { asLoopBody } from '../loops.js';
import { fieldsOf, newNode } from '../nodes.js';
import type { Node, PhysicalPlan } from '../plan.js';
import { SINGLE } from '../properties.js';
import { single } from '../requirements.js';

/** Runs in one task, which opens the step again for each iteration. */
export interface Recursive extends Node<'recursive'> {
  readonly inputs: readonly [anchor: PhysicalPlan, step: PhysicalPlan];
  readonly distinct: boolean;
}

export interface WorkTable extends Node<'workTable'> {
  /** The node of its `recursive`. */
  readonly loop: number;
}

export const recursive: Definition<Recursive> = {
  create({ key, distinct, columns, inputs: [anchor, step] }, _, estimate, creator) {
    const node = newNode();
    const inputs = [creator.exactly(anchor), asLoopBody(creator.inLoop(key, node).exactly(step))] as const;
    return { kind: 'recursive', node, inputs, output: fieldsOf(columns, () => true), estimate, distinct };
  },
  describe: ({ distinct }) => `UnionLoop ${distinct ? 'distinct' : 'all'}`,
  satisfy: (plan) => ({ ...plan, inputs: [single(plan.inputs[0]), plan.inputs[1]] }),
  distribution: () => SINGLE,
};

export const workTable: Definition<WorkTable> = {
  create: ({ key, columns }, _, estimate, { loops }) => ({
    kind: 'workTable',
    node: newNode(),
    output: fieldsOf(columns, () => true),
    estimate,
    loop: loops.get(key) as number,
  }),
  describe: ({ output }) => `UnionLoopRef ${list(names(output))}`,
};
