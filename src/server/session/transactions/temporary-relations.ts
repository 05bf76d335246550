import { type CatalogRelation, type CatalogState, withDependents } from '../../../catalog/state.js';
import { temporaryRelationsIn } from '../../../catalog/changes/temporary.js';
import type { Transaction } from '../../../catalog/changes/transaction.js';
import type { UserFunction } from '../../../catalog/user-functions/definition.js';
import type { Services } from '../services.js';
import { truncate } from '../statements/modify/truncate.js';

export type OnCommit = 'deleteRows' | 'drop';

export function dropWithDependents(transaction: Transaction, relations: readonly CatalogRelation[]): void {
  for (const relation of withDependents(transaction.state, relations)) {
    transaction.apply({ kind: 'dropRelation', relation });
  }
}

/** The life of one session's temporary tables and views. Their files lie in the warehouse, which a restart sweeps. */
export class TemporaryRelations {
  /** As the last commit left them. */
  committed: readonly CatalogRelation[] = [];
  functions: readonly UserFunction[] = [];

  private readonly actions = new Map<number, OnCommit>();
  /** All that this transaction has had, even if it has since dropped them. */
  private readonly seen = new Map<number, CatalogRelation>();

  constructor(private readonly services: Services) {}

  onCommit(oid: number, action: OnCommit): void {
    this.actions.set(oid, action);
  }

  note(state: CatalogState): void {
    for (const relation of temporaryRelationsIn(state)) this.seen.set(relation.oid, relation);
  }

  beforeCommit(transaction: Transaction): void {
    for (const [oid, action] of this.actions) {
      const table = transaction.state.relations.get(oid);
      if (table?.kind !== 'managed') continue;
      if (action === 'drop') dropWithDependents(transaction, [table]);
      else truncate(table, transaction);
    }
  }

  /** Removes the files of all but `kept`. No other session reads them, and this one's queries have ended. */
  settle(kept: readonly CatalogRelation[]): void {
    const oids = new Set(kept.map(({ oid }) => oid));
    for (const relation of [...this.committed, ...this.seen.values()]) {
      if (!oids.has(relation.oid)) this.services.catalog.onUnreachable(relation);
    }
    for (const oid of this.actions.keys()) if (!oids.has(oid)) this.actions.delete(oid);
    this.seen.clear();
    this.committed = kept;
  }
}
