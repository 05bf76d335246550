import { mapChildren } from '../logical/tree.js';
import { type PlanningContext, SIDES } from '../physical/nodes.js';
import type { Exchange, PhysicalPlan, StageRead } from '../physical/plan.js';
import { waitsForOtherSide } from './held-sides.js';
import { demandsOnChild, demandsWorthMeeting, type KeyDemand } from './runtime-filters.js';
import { restored, setAside } from './waiting-copies.js';

export interface StageStarter {
  start(exchange: Exchange): StageRead;
  hasStarted(sharedKey: string): boolean;
}

interface Visited {
  readonly plan: PhysicalPlan;
  /** Whether the tasks of this part could run now. */
  readonly ready: boolean;
}

const isFinished = (plan: PhysicalPlan): plan is StageRead => plan.kind === 'stageRead' && plan.measured;

/**
 * Starts every exchange that waits for nothing, and puts a read of its stage in its place. A stage waits for its inputs,
 * for the keys that would filter its scans, and for the other side of a join whose plan that may yet change.
 * `root` is the plan to run for the result, once that is ready.
 */
export function startReadyStages(
  plan: PhysicalPlan,
  context: PlanningContext,
  stages: StageStarter,
): { plan: PhysicalPlan; root?: PhysicalPlan } {
  const sharedKeysSeen = new Set<string>();
  const filtered = new Map<number, PhysicalPlan>();
  const withFilters = (node: PhysicalPlan): PhysicalPlan => filtered.get(node.node) ?? mapChildren(node, withFilters);

  function visit(node: PhysicalPlan, demands: readonly KeyDemand[], isHeld: boolean): Visited {
    if (node.kind === 'stageRead') return { plan: node, ready: node.measured };
    if (node.kind === 'scan') {
      const wanted = demandsWorthMeeting(node, demands, context);
      const runtimeFilters = wanted.flatMap(({ expr, source, key, wholeKeys }) =>
        isFinished(source) ? [{ expr, source, key, wholeKeys }] : [],
      );
      filtered.set(node.node, { ...node, runtimeFilters });
      return { plan: node, ready: runtimeFilters.length === wanted.length };
    }
    if (node.kind === 'exchange' && node.sharedKey) {
      // Only the first copy of a shared result runs, and the others wait to read it.
      if (stages.hasStarted(node.sharedKey)) return { plan: stages.start(node), ready: false };
      if (sharedKeysSeen.has(node.sharedKey)) return { plan: setAside(node), ready: false };
      if (node.inputSetAside) return visit(restored(node), demands, isHeld);
      sharedKeysSeen.add(node.sharedKey);
    }
    let ready = true;
    const visited = mapChildren<PhysicalPlan>(node, (child, index) => {
      const result = visit(
        child,
        demandsOnChild(node, index, demands),
        node.kind === 'sort' ? isHeld : node.kind === 'join' && waitsForOtherSide(node, SIDES[index], context),
      );
      ready &&= result.ready;
      return result.plan;
    });
    if (visited.kind !== 'exchange') return { plan: visited, ready };
    return { plan: ready && !isHeld ? stages.start(withFilters(visited) as Exchange) : visited, ready: false };
  }

  const visited = visit(plan, [], false);
  return { plan: visited.plan, root: visited.ready ? withFilters(visited.plan) : undefined };
}
