import type { Settings } from '../../catalog/settings/settings.js';
import type { Cluster } from '../cluster/cluster.js';
import type { RemoteExecutor } from '../cluster/remote-executor.js';

export const ALLOCATION_INTERVAL = 100;

export interface Demand {
  /** Tasks that could start now. */
  readonly waiting: number;
  readonly running: number;
}

/** Spark's dynamic allocation: the pool grows by 1, 2, 4 and so on while tasks wait, and loses idle executors. */
export class Allocation {
  private readonly settings: Settings;
  /** When the pool next grows, if tasks are waiting. */
  private growsAt: number | undefined;
  private step = 1;
  /** Until the first task, the initial executors are not withdrawn for want of work. */
  private hasHadTasks = false;

  constructor(
    private readonly cluster: Pick<Cluster, 'staffing' | 'bounds' | 'options' | 'roster'>,
    private readonly holdsCache: (executor: RemoteExecutor) => boolean,
  ) {
    this.settings = cluster.options.settings;
  }

  /** `now` is by `performance.now`. */
  adjust({ waiting, running }: Demand, now: number): void {
    const { staffing, bounds, options } = this.cluster;
    const slots = (waiting + running) * this.settings['spark.dynamicAllocation.executorAllocationRatio'];
    const needed = Math.max(bounds.least, Math.min(bounds.most, Math.ceil(slots / options.executorCores)));
    this.hasHadTasks ||= slots > 0;
    if (waiting === 0) [this.growsAt, this.step] = [undefined, 1];
    else this.grow(needed, now);
    if (needed < staffing.target && this.hasHadTasks) staffing.aimFor(needed);
    this.dismissIdle(now);
  }

  private grow(needed: number, now: number): void {
    const { staffing, roster } = this.cluster;
    const backlogTimeout = this.settings['spark.dynamicAllocation.schedulerBacklogTimeout'];
    const present = Math.max(staffing.target, staffing.executors.length);
    this.growsAt ??= now + backlogTimeout;
    if (now < this.growsAt && (present > 0 || roster.takers > 0)) return;
    const target = Math.min(needed, present + this.step);
    this.step = target === present + this.step ? 2 * this.step : 1;
    this.growsAt = now + (this.settings['spark.dynamicAllocation.sustainedSchedulerBacklogTimeout'] || backlogTimeout);
    staffing.aimFor(target);
  }

  private dismissIdle(now: number): void {
    const { staffing, bounds } = this.cluster;
    const idleTimeout = this.settings['spark.dynamicAllocation.executorIdleTimeout'];
    const cachedTimeout = this.settings['spark.dynamicAllocation.cachedExecutorIdleTimeout'] || Infinity;
    const alive = staffing.executors.filter(({ state }) => state === 'alive');
    let surplus = alive.length - bounds.least;
    for (const executor of alive.reverse()) {
      const idleFor = now - (executor.spareSince ?? Infinity);
      if (surplus <= 0 || idleFor < Math.min(idleTimeout, cachedTimeout)) continue;
      if (idleFor < (this.holdsCache(executor) ? cachedTimeout : idleTimeout)) continue;
      executor.dismiss('it was idle');
      staffing.aimFor(Math.min(staffing.target, staffing.executors.length));
      surplus--;
    }
  }
}
