// Readies the step of a recursive query to be run again and again inside one task.
import { unsupported } from '../../catalog/errors.js';
import { memoize } from '../logical/memoize.js';
import { childrenOf, mapChildren } from '../logical/tree.js';
import { canBuild } from './joins/strategies.js';
import { fixedExchange } from './nodes.js';
import type { Join, PhysicalPlan } from './plan.js';
import { isVolatileNode } from './properties.js';

/** The loops around a plan whose work tables it reads. */
const loopsRead: (plan: PhysicalPlan) => readonly number[] = memoize((plan: PhysicalPlan) =>
  plan.kind === 'workTable'
    ? [plan.loop]
    : childrenOf<PhysicalPlan>(plan)
        .flatMap(loopsRead)
        .filter((loop) => loop !== plan.node),
);

/** Scans and exchanges run in stages of their own, and so only once. */
const drawsAnew = (plan: PhysicalPlan): boolean =>
  plan.kind !== 'scan' && plan.kind !== 'exchange' && (isVolatileNode(plan) || childrenOf(plan).some(drawsAnew));

const varies = (plan: PhysicalPlan): boolean => loopsRead(plan).length > 0 || drawsAnew(plan);

function storedOnce(plan: PhysicalPlan): PhysicalPlan {
  const isStored = plan.kind === 'exchange' && plan.partitioning.kind === 'single';
  if (isStored || (plan.kind === 'values' && plan.rows.length <= 1)) return plan;
  return fixedExchange(plan, { kind: 'single' });
}

/** A stored side is indexed once, and its index serves every iteration. */
function joinInLoop(join: Join): Join {
  const build = !varies(join.left) && canBuild(join, 'left') ? 'left' : 'right';
  return { ...join, build, strategy: join.keys.length > 0 ? 'broadcastHash' : 'broadcastNestedLoop', inLoop: true };
}

/** Stores the parts that are the same in every iteration, and leaves no exchange among the rest. */
export function asLoopBody(plan: PhysicalPlan): PhysicalPlan {
  if (!varies(plan)) return storedOnce(plan);
  if (plan.kind !== 'exchange') return mapChildren(plan.kind === 'join' ? joinInLoop(plan) : plan, asLoopBody);
  if (plan.sharedKey && drawsAnew(plan.input)) {
    throw unsupported('a volatile result that the recursive term of a query reads twice');
  }
  return asLoopBody(plan.input);
}
