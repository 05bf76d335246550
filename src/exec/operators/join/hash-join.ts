import { opposite } from '../../../planner/physical/nodes.js';
import type { Join } from '../../../planner/physical/plan.js';
import type { Operator } from '../context.js';
import { type Broadcast, broadcastName } from './broadcast.js';
import { Joiner, thenRest } from './joiner.js';

/** Hash joins and nested loops. A side that every task reads whole is indexed once in each slot. */
export const hashJoin: Operator<Join> = function* (plan, context) {
  const joiner = new Joiner(context, plan);
  const source = plan[plan.build];
  const build = joiner.observed(context.open(source));
  const probe = context.open(plan[opposite(plan.build)]);
  const whole = source.kind === 'stageRead' ? context.inputOf(source.node, 'blocks').whole : undefined;
  if (whole === undefined) return yield* joiner.join(build, probe);

  const { workspace, task } = context;
  const { keys, needsBuildRows } = joiner.matcher;
  const use = plan.nullAware ? 'nulls' : needsBuildRows ? 'rows' : 'keys';
  const name = broadcastName(whole, source.output, keys.build, use);
  let broadcast = workspace.cache.use<Broadcast>(name, context.arena);
  if (!broadcast) {
    const scope = workspace.newScope();
    context.arena.onRelease(() => broadcast ?? scope.arena.release());
    const { store, isAll } = joiner.load(scope, build, true, source.estimate);
    if (!isAll) return yield* joiner.joinOnDisk(thenRest(scope, store, build), probe, 0);
    const value = { built: joiner.index(scope, store), nulls: joiner.nulls };
    broadcast = workspace.cache.add(name, { owner: task.queryKey, arena: scope.arena, value }, context.arena);
  }
  joiner.nulls = broadcast.nulls;
  yield* joiner.joinBuilt(broadcast.built, probe);
};
