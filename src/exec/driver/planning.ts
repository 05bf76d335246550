import type { LogicalPlan } from '../../planner/logical/plan.js';
import { lastId, skipIdsTo } from '../../planner/logical/ids.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { planQuery } from '../../planner/physical/planner.js';
import { withinSlice } from '../../planner/time-slice.js';
import { runAside } from '../threads/aside.js';
import { portable } from './travelling.js';

type Context = Parameters<typeof planQuery>[1];

interface Planned {
  readonly plan: PhysicalPlan;
  readonly notices: readonly string[];
  readonly lastId: number;
}

/** Runs on either thread. */
export function planFrom(bound: LogicalPlan, context: Omit<Context, 'notify'>, idsUsed: number): Planned {
  skipIdsTo(idsUsed);
  const notices: string[] = [];
  const plan = planQuery(bound, { ...context, notify: (message) => notices.push(message) });
  return { plan, notices, lastId: lastId() };
}

/** Plans on the driver's thread while that is quick, and otherwise beside it. */
export async function planInTurn(
  bound: LogicalPlan,
  context: Context & { signal: AbortSignal },
): Promise<PhysicalPlan> {
  const { settings, broadcastLimit, slotCount, environment, signal } = context;
  const aside = () => {
    const args = [bound, { settings, broadcastLimit, slotCount, environment: portable(environment) }, lastId()];
    return runAside<Planned>(new URL(import.meta.url), planFrom.name, args, { signal });
  };
  const planned =
    withinSlice(settings['spark.driver.planningSlice'], () => planFrom(bound, context, 0)) ?? (await aside());
  skipIdsTo(planned.lastId);
  for (const message of planned.notices) context.notify(message);
  return planned.plan;
}
