import type { Catalog } from '../../../catalog/catalog.js';
import type { CatalogRelation, View } from '../../../catalog/state.js';
import { type CacheLevel, sameLevel } from '../../../catalog/tables/table.js';
import type { Engine } from '../../../exec/driver/engine.js';
import type { CacheUsage } from '../../../exec/executor/task-spec.js';
import type { Warehouse } from '../storage/managed/warehouse.js';
import { type Basis, isLatest, sameBasis, sameView } from './basis.js';
import { ViewCopy } from './view-copy.js';

/** Sessions in other time zones, and transactions that see other rows, each need a copy of their own. */
const MAX_COPIES = 4;

interface Entry {
  readonly view: View;
  readonly level: CacheLevel;
  /** The one session that knows of the view, while it is temporary or not yet committed. */
  owner?: object;
  /** Least recently used first. */
  readonly copies: Set<ViewCopy>;
}

/** Which views are cached, and their copies. It goes by definitions, so a view that is replaced is no longer cached. */
export class ViewCache {
  /** By a view's bindings, which outlast a new name, owner or comment. */
  private readonly entries = new Map<View['bindings'], Entry>();

  constructor(
    private readonly warehouse: Warehouse,
    private readonly engine: Engine,
    private readonly catalog: Catalog,
  ) {}

  levelOf(view: View): CacheLevel | undefined {
    return this.entries.get(view.bindings)?.level;
  }

  usageOf(view: View): CacheUsage {
    const usages = [...(this.entries.get(view.bindings)?.copies ?? [])].map(({ usage }) => usage);
    const sum = (name: keyof CacheUsage): number => usages.reduce((bytes, usage) => bytes + usage[name], 0);
    return { memoryBytes: sum('memoryBytes'), diskBytes: sum('diskBytes') };
  }

  /** What is already cached at this level stays. */
  add(view: View, level: CacheLevel, session: object): void {
    if (sameLevel(level, this.levelOf(view))) return;
    this.remove(view);
    this.entries.set(view.bindings, {
      view,
      level,
      owner: this.isCommitted(view) ? undefined : session,
      copies: new Set(),
    });
  }

  remove(view: View): void {
    this.discard(view, () => true);
    this.entries.delete(view.bindings);
  }

  clear(): void {
    for (const { view } of this.entries.values()) this.remove(view);
  }

  /** Discards the copies of this view, or of all views that read this table or view. They stay cached. */
  refresh(oid: number): void {
    for (const { view } of this.entries.values()) {
      this.discard(view, ({ basis }) => basis.relations.some((relation) => relation.oid === oid));
    }
  }

  /** For the end of a session's transaction: forgets the views that it dropped, replaced or rolled back. */
  sweep(session: object, temporaryViews: readonly CatalogRelation[]): void {
    for (const entry of this.entries.values()) {
      const { view } = entry;
      if (this.isCommitted(view)) entry.owner = undefined;
      else if ((entry.owner ?? session) === session && !temporaryViews.some((each) => sameView(view, each)))
        this.remove(view);
    }
  }

  /** It may still be being filled. */
  findCopy(view: View, basis: Basis): ViewCopy | undefined {
    const copies = this.entries.get(view.bindings)?.copies;
    const copy = copies && [...copies].find((each) => sameBasis(each.basis, basis));
    if (copy && copies.delete(copy)) copies.add(copy);
    return copy;
  }

  /** An empty copy, in the place of those that it makes obsolete. Undefined if the view is not cached. */
  newCopy(view: View, basis: Basis): ViewCopy | undefined {
    const entry = this.entries.get(view.bindings);
    if (!entry) return undefined;
    const { state } = this.catalog;
    // One transaction's own rows must not cost all the others theirs.
    const isSpared = (old: Basis): boolean => isLatest(old, state) && !isLatest(basis, state);
    this.discard(view, ({ basis: old }) => old.environment === basis.environment && !isSpared(old));
    const [oldest] = entry.copies;
    if (entry.copies.size >= MAX_COPIES) this.discard(view, (copy) => copy === oldest);
    const copy = new ViewCopy(basis, entry.level, this.warehouse, this.engine);
    entry.copies.add(copy);
    return copy;
  }

  /** Statements that hold one of them can read on. */
  discard(view: View, isChosen: (copy: ViewCopy) => boolean): void {
    const copies = this.entries.get(view.bindings)?.copies;
    for (const copy of copies ?? []) if (isChosen(copy) && copies?.delete(copy)) copy.release();
  }

  private isCommitted(view: View): boolean {
    return sameView(view, this.catalog.state.relations.get(view.oid));
  }
}
