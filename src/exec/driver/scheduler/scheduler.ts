import type { Settings } from '../../../catalog/settings.js';
import type { Cluster } from '../../cluster/cluster.js';
import type { Slot } from '../../cluster/slot.js';
import { Admission } from './admission.js';
import { compareFairly, Pools } from './pools.js';
import { Query, type QueryOptions } from './query.js';
import type { Dispatcher } from './set-run.js';
import type { QueryHandle } from './task-set.js';

export type { QueryHandle, TaskOutcome, TaskSet } from './task-set.js';

/** Shares the cluster's slots among queries. A task keeps its slot until it ends or is suspended. */
export class Scheduler implements Dispatcher {
  private readonly admission: Admission<Query>;
  private readonly pools: Pools;
  private readonly isFair: boolean;

  constructor(
    readonly cluster: Cluster,
    serverSettings: Settings,
  ) {
    this.admission = new Admission(serverSettings['spark.scheduler.maxConcurrentQueries']);
    this.pools = new Pools(serverSettings['spark.scheduler.pools']);
    this.isFair = serverSettings['spark.scheduler.mode'] === 'fair';
    cluster.onChange(() => this.dispatch());
  }

  get load(): { running: number; queued: number } {
    return { running: this.admission.queries().length, queued: this.admission.queueLength };
  }

  /** Waits for the query's turn. Aborting the signal takes it out of the queue, or ends it. */
  admit(options: QueryOptions): Promise<QueryHandle> {
    return this.admission.enter(() => {
      const pool = this.pools.join(options.settings['spark.sql.thriftserver.scheduler.pool']);
      const query: Query = new Query(options, pool, this, () => {
        this.pools.leave(pool);
        this.admission.leave(query);
      });
      return query;
    }, options.signal);
  }

  dispatch(): void {
    const { slots, outage } = this.cluster;
    if (outage) {
      for (const query of this.admission.queries()) for (const set of query.sets) if (set.wantsSlot) set.fail(outage);
    }
    // A suspended task can resume only where it is, so other work goes to such slots last.
    const emptiestFirst = slots.toSorted((a, b) => a.suspendedTasks - b.suspendedTasks);
    // A launch can make a slot busy whose tasks an earlier, idle slot may then take.
    for (let launched = true; launched;) {
      launched = false;
      for (const slot of emptiestFirst) if (slot.idle && this.fill(slot)) launched = true;
    }
  }

  private fill(slot: Slot): boolean {
    const queries = this.admission.queries();
    if (this.isFair) queries.sort(compareFairly);
    return queries.some((query) => query.offer(slot));
  }
}
