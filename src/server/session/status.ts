import type { Rights } from '../../catalog/access/privileges.js';
import type { Activity } from '../../catalog/functions/session/facilities.js';
import type { CacheFacts } from '../../catalog/system/views.js';
import type { Cluster } from '../../exec/cluster/cluster.js';
import { cachedTables } from './binding/system-facts.js';
import type { Services } from './services.js';

/** The state of the running server, for those who watch it. Nothing here opens a session. */
export class ServerStatus {
  constructor(private readonly services: Services) {}

  get startedAt(): number {
    return this.services.sessions.startedAt;
  }

  get isDraining(): boolean {
    return this.services.sessions.isDraining;
  }

  get pool(): Readonly<
    Pick<Cluster, 'executors' | 'deadExecutors' | 'outputOf' | 'slots' | 'slotCount' | 'losses' | 'isReady' | 'bounds'>
  > {
    return this.services.engine.cluster;
  }

  /** Queries that have been let onto the pool, and those that wait for that. */
  get load(): { running: number; queued: number } {
    return this.services.engine.scheduler.load;
  }

  sessions(rights: Pick<Rights, 'seesActivityOf'>): (Activity & { readonly protocol: string })[] {
    const visible = this.services.sessions.all().filter(({ login }) => rights.seesActivityOf(login.oid));
    return visible.map((session) => ({ ...session.activity(), protocol: session.protocol }));
  }

  /** One for each open session. */
  sessionProtocols(): string[] {
    return this.services.sessions.all().map(({ protocol }) => protocol);
  }

  /** With `rights`, only those that it may read. */
  cachedTables(rights?: Rights): CacheFacts[] {
    const all = cachedTables(this.services, this.services.catalog.state);
    return all.filter(({ table }) => rights?.has('SELECT', 'relation', table) ?? true);
  }
}
