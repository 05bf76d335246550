import type { Settings } from '../../../catalog/settings/settings.js';
import type { Cluster } from '../../cluster/cluster.js';
import type { Demand } from '../allocation.js';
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

  get demand(): Demand {
    const demand = { waiting: 0, running: 0 };
    for (const { running, sets } of this.admission.queries()) {
      demand.running += running;
      for (const set of sets) demand.waiting += set.waiting;
    }
    return demand;
  }

  dispatch(): void {
    const { roster, outage } = this.cluster;
    if (outage) {
      for (const query of this.admission.queries()) for (const set of query.sets) if (set.wantsSlot) set.fail(outage);
    }
    // A launch can make a slot busy whose tasks an earlier, idle slot may then take.
    for (let launched = true; launched;) {
      launched = false;
      let takers = this.takers();
      for (const slot of takers.length > 0 ? roster.idle() : []) {
        if (!slot.idle || !takers.some((query) => query.offer(slot))) continue;
        launched = true;
        if ((takers = this.takers()).length === 0) return;
      }
    }
  }

  /** The queries that may take a slot, in the order in which they are offered one. */
  private takers(): Query[] {
    const queries = this.admission.queries().filter((query) => query.mayTakeSlot);
    return this.isFair ? queries.sort(compareFairly) : queries;
  }
}
