import { mapChildren, transformUp } from '../logical/tree.js';
import { isFinished, isMaterialized, type PlanningContext, SIDES } from '../physical/nodes.js';
import type { Exchange, PhysicalPlan, Scan, StageRead } from '../physical/plan.js';
import { waitsForOtherSide } from './held-sides.js';
import { demandsOnChild, type KeyDemand } from './key-demands.js';
import { demandsWorthMeeting } from './runtime-filters.js';
import { restored, setAside } from './waiting-copies.js';

export interface StageStarter {
  start(exchange: Exchange): StageRead;
  hasStarted(sharedKey: string): boolean;
}

/** A node and the way to it, from which its demands are worked out only if a stage's start hangs on them. */
interface Place {
  readonly node: PhysicalPlan;
  readonly parent: Place | undefined;
  /** Among its parent's children. */
  readonly index: number;
  demands: readonly KeyDemand[] | undefined;
}

/** What the tasks of one stage would read. */
interface Inputs {
  readonly scans: Place[];
  hasUnfinishedStage: boolean;
}

const demandsAt = (place: Place): readonly KeyDemand[] =>
  (place.demands ??= place.parent ? demandsOnChild(place.parent.node, place.index, demandsAt(place.parent)) : []);

function isHeld({ parent, index }: Place, context: PlanningContext): boolean {
  if (parent?.node.kind === 'sort') return isHeld(parent, context);
  return parent?.node.kind === 'join' && waitsForOtherSide(parent.node, SIDES[index], context);
}

/** The plan with the runtime filters of its scans, unless it has to wait for the keys of some. */
function withRuntimeFilters(plan: PhysicalPlan, { scans }: Inputs, context: PlanningContext): PhysicalPlan | undefined {
  const filtered = new Map<number, Scan>();
  for (const place of scans) {
    const scan = place.node as Scan;
    const wanted = demandsWorthMeeting(scan, demandsAt(place), context);
    const runtimeFilters = wanted.flatMap(({ expr, source, key, wholeKeys }) =>
      isFinished(source) ? [{ expr, source, key, wholeKeys }] : [],
    );
    if (runtimeFilters.length < wanted.length) return undefined;
    if (wanted.length > 0) filtered.set(scan.node, { ...scan, runtimeFilters });
  }
  return filtered.size === 0 ? plan : transformUp(plan, (node) => filtered.get(node.node) ?? node);
}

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

  function visitChildren(place: Place, inputs: Inputs): PhysicalPlan {
    return mapChildren(place.node, (node, index) => visit({ node, parent: place, index, demands: undefined }, inputs));
  }

  function visitExchange(exchange: Exchange, place: Place): PhysicalPlan {
    const { sharedKey } = exchange;
    if (sharedKey) {
      // Only the first copy of a shared result runs, and the others wait to read it.
      if (stages.hasStarted(sharedKey)) return stages.start(exchange);
      if (sharedKeysSeen.has(sharedKey)) return setAside(exchange);
      sharedKeysSeen.add(sharedKey);
    }
    const inputs: Inputs = { scans: [], hasUnfinishedStage: false };
    const visited = visitChildren(exchange.inputSetAside ? { ...place, node: restored(exchange) } : place, inputs);
    if (inputs.hasUnfinishedStage || isHeld(place, context)) return visited;
    const ready = withRuntimeFilters(visited, inputs, context);
    return ready ? stages.start(ready as Exchange) : visited;
  }

  function visit(place: Place, inputs: Inputs): PhysicalPlan {
    const { node } = place;
    if (node.kind === 'scan') inputs.scans.push(place);
    if (isMaterialized(node) && !isFinished(node)) inputs.hasUnfinishedStage = true;
    return node.kind === 'exchange' ? visitExchange(node, place) : visitChildren(place, inputs);
  }

  const inputs: Inputs = { scans: [], hasUnfinishedStage: false };
  const visited = visit({ node: plan, parent: undefined, index: 0, demands: undefined }, inputs);
  return { plan: visited, root: inputs.hasUnfinishedStage ? undefined : withRuntimeFilters(visited, inputs, context) };
}
