import type { Metastore } from '../metastore/metastore.js';
import { applyChange, type Change } from './changes/changes.js';
import { SqlError } from './errors.js';
import { History } from './tables/table-history.js';
import type { CatalogRelation, CatalogState } from './state.js';
import { loadState, storeChange } from './stored/stored.js';
import { pathFrom } from './stored/files.js';
import { storeVersions } from './stored/versions.js';

/** While it is held, nothing that existed when it was taken becomes unreachable. */
export interface Lease {
  readonly version: number;
  /** Its holder goes on reading one snapshot, and may yet change the rows in it. */
  keepsSnapshot: boolean;
  /** The tables whose rows its holder is replacing. */
  readonly rewrites: Set<number>;
}

/** The committed state, in memory. Only a commit touches the metastore. */
export class Catalog {
  /** Called, perhaps twice, for a dropped or rolled back relation once no transaction can read it. */
  onUnreachable: (relation: CatalogRelation) => void = () => undefined;
  /** Called for files that no version has any more, once no transaction can read them. */
  onUnusedFiles: (paths: readonly string[]) => void = () => undefined;
  /** Called after a commit that changes the roles or the database's own grants. */
  readonly accessListeners: (() => void)[] = [];
  readonly history: History;

  private lastPosition: number;
  private latest: CatalogState;
  private version = 0;
  private nextOid: number;
  /** Oldest first, as are the removals. */
  private readonly leases = new Set<Lease>();
  private readonly removals: { remove: () => void; version: number }[] = [];

  constructor(
    readonly metastore: Metastore,
    readonly dataDirectory: string,
  ) {
    this.latest = loadState(metastore, dataDirectory);
    this.nextOid = metastore.nextOid();
    this.lastPosition = metastore.versions.lastPosition();
    this.history = new History(metastore.versions, dataDirectory);
  }

  get state(): CatalogState {
    return this.latest;
  }

  newOid(): number {
    return this.nextOid++;
  }

  /** A place after all the rows that there are. It also serves as a held batch's id. */
  newPosition(): number {
    return ++this.lastPosition;
  }

  /** Applies all of the changes to the latest state, durably, or throws and applies none. */
  commit(changes: readonly Change[]): void {
    const { metastore, dataDirectory } = this;
    let next = this.latest;
    const states = [next, ...changes.map((change) => (next = applyChange(next, change)))];
    let unused: string[] = [];
    try {
      metastore.commit(this.nextOid, () => {
        changes.forEach((change, i) => storeChange(change, states[i + 1], metastore));
        unused = storeVersions(changes, states, metastore.versions, dataDirectory);
      });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new SqlError(code === 'SQLITE_FULL' ? '53100' : '58030', `could not write the metastore: ${message}`);
    }
    this.latest = next;
    this.version++;
    if (next.roles !== states[0].roles || next.database !== states[0].database) {
      for (const listener of this.accessListeners) listener();
    }
    for (const change of changes) {
      if (change.kind !== 'dropRelation') continue;
      this.removals.push({ remove: () => this.onUnreachable(change.relation), version: this.version });
    }
    this.retire(unused.map((path) => pathFrom(path, dataDirectory)));
  }

  /** For files that no transaction from now on can come to read. */
  retire(paths: readonly string[]): void {
    if (paths.length > 0) this.removals.push({ remove: () => this.onUnusedFiles(paths), version: this.version });
  }

  lease(): Lease {
    const lease = { version: this.version, keepsSnapshot: false, rewrites: new Set<number>() };
    this.leases.add(lease);
    return lease;
  }

  leasesWhere(test: (lease: Lease) => boolean): number {
    return [...this.leases].filter(test).length;
  }

  release(lease: Lease): void {
    this.leases.delete(lease);
    const [oldest] = this.leases;
    const stillRead = this.removals.findIndex(({ version }) => oldest !== undefined && oldest.version < version);
    for (const { remove } of this.removals.splice(0, stillRead < 0 ? Infinity : stillRead)) remove();
  }
}
