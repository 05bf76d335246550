import { opposite } from '../../../planner/physical/nodes.js';
import type { Join } from '../../../planner/physical/plan.js';
import type { Operator } from '../context.js';
import type { BuildSide } from './build-side.js';
import { Joiner, thenRest } from './joiner.js';
import type { NullState } from './matcher.js';

interface Broadcast {
  readonly built: BuildSide;
  readonly nulls: NullState;
}

/** Hash joins and nested loops. A side that every task reads whole is indexed once in each slot. */
export const hashJoin: Operator<Join> = function* (plan, context) {
  const joiner = new Joiner(context, plan);
  const source = plan[plan.build];
  const build = joiner.observed(context.open(source));
  const probe = context.open(plan[opposite(plan.build)]);
  const whole = source.kind === 'stageRead' ? context.inputOf(source.node, 'blocks').whole : undefined;
  if (whole === undefined) return yield* joiner.join(build, probe);

  const { workspace, task } = context;
  const keys = joiner.matcher.keys.build;
  const key = `join ${whole} ${keys.positions} ${keys.nullSafe} ${plan.nullAware} ${source.output.map(({ nullable }) => +nullable)}`;
  let broadcast = workspace.cache.use<Broadcast>(key, context.arena);
  if (!broadcast) {
    const scope = workspace.newScope();
    context.arena.onRelease(() => broadcast ?? scope.arena.release());
    const { store, isAll } = joiner.load(scope, build, true);
    if (!isAll) return yield* joiner.joinOnDisk(thenRest(scope, store, build), probe, 0);
    const value = { built: joiner.indexer(scope, store, keys), nulls: joiner.nulls };
    broadcast = workspace.cache.add(key, { owner: task.queryKey, arena: scope.arena, value }, context.arena);
  }
  joiner.nulls = broadcast.nulls;
  yield* joiner.joinBuilt(broadcast.built, probe);
};
