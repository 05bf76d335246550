import type { Catalog, Lease } from '../catalog.js';
import { applyChange, applyChanges, type Change } from './changes.js';
import { SqlError } from '../errors.js';
import { type HeldRows, NOTHING_HELD } from '../tables/held-rows.js';
import { conflict, described } from './patching.js';
import { combined, type RowChange } from './row-changes.js';
import type { CatalogRelation, CatalogState } from '../state.js';
import type { DataFile } from '../tables/table.js';
import { isDurable, withTemporary } from './temporary.js';
import type { UserFunction } from '../user-functions/definition.js';

export const ISOLATION_LEVELS = ['read uncommitted', 'read committed', 'repeatable read', 'serializable'] as const;
type Isolation = (typeof ISOLATION_LEVELS)[number];

/** ANALYZE and OPTIMIZE make a new entry too, but change no rows. */
const contentOf = (relation: CatalogRelation | undefined): unknown =>
  relation?.kind === 'managed'
    ? (relation.revision ?? 0)
    : relation?.kind === 'external'
      ? relation.location
      : relation;

/** Pending changes over a snapshot of the catalog. Nothing waits for a lock: conflicts are found when they are applied. */
export class Transaction {
  /** The snapshot with the pending changes applied. */
  state: CatalogState;
  /** Whether a statement has used the snapshot, which fixes it from REPEATABLE READ up. */
  hasQueried = false;
  /** A commit that met an I/O error may yet be on disk, so its files must stay until the next start can tell. */
  isInDoubt = false;

  private snapshot: CatalogState;
  private isolation: Isolation = 'read committed';
  private changes: Change[] = [];
  /** The changes before this place may be returned to, so they stay as they are. */
  private marked = 0;
  /** All that it created, even if a rollback undid it. */
  private readonly created: CatalogRelation[] = [];
  private readonly reads = new Set<number>();
  private readonly lease: Lease;

  constructor(
    private readonly catalog: Catalog,
    /** The session's, as its last commit left them. */
    private readonly temporaryViews: readonly CatalogRelation[] = [],
    private readonly temporaryFunctions: readonly UserFunction[] = [],
  ) {
    this.snapshot = catalog.state;
    this.state = withTemporary(catalog.state, temporaryViews, temporaryFunctions);
    this.lease = catalog.lease();
  }

  get hasChanges(): boolean {
    return this.changes.length > 0;
  }

  private get keepsSnapshot(): boolean {
    return this.isolation === 'repeatable read' || this.isolation === 'serializable';
  }

  startStatement(isolation: Isolation): void {
    if (!this.hasQueried) this.isolation = isolation;
    const isFixed = this.hasQueried && this.keepsSnapshot;
    if (isFixed || this.snapshot === this.catalog.state) return;
    this.state = applyChanges(
      withTemporary(this.catalog.state, this.temporaryViews, this.temporaryFunctions),
      this.changes,
    );
    this.snapshot = this.catalog.state;
  }

  noteQuery(relationsRead: readonly number[]): void {
    this.hasQueried = true;
    this.lease.keepsSnapshot = this.keepsSnapshot;
    for (const oid of relationsRead) this.reads.add(oid);
  }

  /** Asks that the table's held rows stay where they are until it ends, since moving them would make it fail. */
  noteRewrite(oid: number): void {
    this.lease.rewrites.add(oid);
  }

  /** What the table held before this transaction's changes. A temporary table's rows all count as its own. */
  committedHeld(oid: number): HeldRows {
    const table = this.snapshot.relations.get(oid);
    return (table?.kind === 'managed' && table.held) || NOTHING_HELD;
  }

  apply(change: Change): void {
    this.state = applyChange(this.state, change);
    if (change.kind !== 'changeRows' || !this.combine(change)) this.changes.push(change);
    if (change.kind === 'createRelation' && isDurable(change)) this.created.push(change.relation);
  }

  mark(): number {
    return (this.marked = this.changes.length);
  }

  rollbackTo(mark: number): void {
    this.changes = this.changes.slice(0, mark);
    this.marked = mark;
    this.state = applyChanges(withTemporary(this.snapshot, this.temporaryViews, this.temporaryFunctions), this.changes);
  }

  addedFiles(): DataFile[] {
    return this.changes.flatMap((change) => {
      if (change.kind === 'changeRows') return change.added.files;
      return change.kind === 'createRelation' && change.relation.kind === 'managed' ? change.relation.files : [];
    });
  }

  commit(): void {
    const durable = this.changes.filter(isDurable);
    if (durable.length > 0) this.publish(durable);
    // A temporary table has no past versions.
    for (const change of this.changes) {
      if (change.kind !== 'changeRows' || isDurable(change)) continue;
      this.catalog.retire(change.removed.files.map(({ path }) => path));
    }
  }

  /** Called once, whether or not it committed. */
  close(): void {
    for (const relation of this.isInDoubt ? [] : this.created) {
      if (!this.catalog.state.relations.has(relation.oid)) this.catalog.onUnreachable(relation);
    }
    this.catalog.release(this.lease);
  }

  private publish(changes: readonly Change[]): void {
    if (this.isolation === 'serializable') this.checkReads();
    try {
      this.catalog.commit(changes);
    } catch (error) {
      this.isInDoubt = SqlError.from(error).code === '58030';
      throw error;
    }
  }

  /** A run of INSERTs is kept as one change for each table, since every new snapshot has them all applied again. */
  private combine(change: RowChange): boolean {
    for (let place = this.changes.length - 1; place >= this.marked; place--) {
      const earlier = this.changes[place];
      if (earlier.kind !== 'changeRows' || earlier.operation !== 'INSERT') return false;
      if (earlier.table.oid !== change.table.oid) continue;
      const both = combined(earlier, change);
      if (both) this.changes[place] = both;
      return both !== undefined;
    }
    return false;
  }

  /** If all that it read is still current, the transaction might as well have run at the moment of its commit. */
  private checkReads(): void {
    for (const oid of this.reads) {
      const seen = this.snapshot.relations.get(oid);
      if (seen && contentOf(seen) !== contentOf(this.catalog.state.relations.get(oid))) {
        throw conflict(`${described(seen)} was changed`);
      }
    }
  }
}
