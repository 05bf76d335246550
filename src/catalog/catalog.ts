import type { Metastore } from '../metastore/metastore.js';
import { applyChange, type Change } from './changes.js';
import { SqlError } from './errors.js';
import type { CatalogRelation, CatalogState } from './state.js';
import { loadState, storeChange } from './stored.js';

/** While it is held, nothing that existed when it was taken becomes unreachable. */
export interface Lease {
  readonly version: number;
}

/** The committed state, in memory. Only a commit touches the metastore. */
export class Catalog {
  /** Called, perhaps twice, for a dropped or rolled back relation once no transaction can read it. */
  onUnreachable: (relation: CatalogRelation) => void = () => undefined;

  private latest: CatalogState;
  private version = 0;
  private nextOid: number;
  /** Oldest first, as are the dropped relations. */
  private readonly leases = new Set<Lease>();
  private readonly dropped: { relation: CatalogRelation; version: number }[] = [];

  constructor(
    private readonly metastore: Metastore,
    private readonly dataDirectory: string,
  ) {
    this.latest = loadState(metastore, dataDirectory);
    this.nextOid = metastore.nextOid();
  }

  get state(): CatalogState {
    return this.latest;
  }

  newOid(): number {
    return this.nextOid++;
  }

  /** Applies all of the changes to the latest state, durably, or throws and applies none. */
  commit(changes: readonly Change[]): void {
    let next = this.latest;
    const states = changes.map((change) => (next = applyChange(next, change)));
    try {
      this.metastore.commit(this.nextOid, () => {
        changes.forEach((change, i) => storeChange(change, states[i], this.metastore, this.dataDirectory));
      });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new SqlError(code === 'SQLITE_FULL' ? '53100' : '58030', `could not write the metastore: ${message}`);
    }
    this.latest = next;
    this.version++;
    for (const change of changes) {
      if (change.kind === 'dropRelation') this.dropped.push({ relation: change.relation, version: this.version });
    }
  }

  lease(): Lease {
    const lease = { version: this.version };
    this.leases.add(lease);
    return lease;
  }

  release(lease: Lease): void {
    this.leases.delete(lease);
    const [oldest] = this.leases;
    const stillRead = this.dropped.findIndex(({ version }) => oldest !== undefined && oldest.version < version);
    for (const { relation } of this.dropped.splice(0, stillRead < 0 ? Infinity : stillRead)) {
      this.onUnreachable(relation);
    }
  }
}
