import { type AccessChange, applyAccessChange } from '../access/changes.js';
import { applyDefinitionChange, current, type DefinitionChange, updated } from './definition-changes.js';
import { applyRowChange, type RowChange } from './row-changes.js';
import type { CatalogState, ColumnAnalysis, ManagedTable, Table } from '../state.js';

/** The entries in a change are as its statement saw them; it applies to whatever has their OIDs by then. */
export type Change =
  | AccessChange
  | DefinitionChange
  | RowChange
  /** Gives up the table's versions before `oldest`. */
  | { readonly kind: 'expire'; readonly table: ManagedTable; readonly oldest: number }
  | { readonly kind: 'analyze'; readonly table: Table; readonly analysis: readonly ColumnAnalysis[] };

/** Throws when the change no longer fits the state, which is how commits that conflict are found. */
export function applyChange(state: CatalogState, change: Change): CatalogState {
  switch (change.kind) {
    case 'putRole':
    case 'dropRole':
    case 'alterDatabase':
      return applyAccessChange(state, change);
    case 'changeRows':
      return applyRowChange(state, change);
    case 'expire':
      return state;
    case 'analyze': {
      const table = current(state, change.table);
      const fresh = change.analysis.filter(({ columnId }) => table.columns.some(({ id }) => id === columnId));
      const kept = table.analysis.filter((old) => !fresh.some(({ columnId }) => columnId === old.columnId));
      return updated(state, { ...table, analysis: [...kept, ...fresh] });
    }
    default:
      return applyDefinitionChange(state, change);
  }
}

export const applyChanges = (state: CatalogState, changes: readonly Change[]): CatalogState =>
  changes.reduce(applyChange, state);
