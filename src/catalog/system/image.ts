import type { SettingValues } from '../settings/values.js';
import type { CatalogState } from '../state.js';

export interface TableSize {
  readonly bytes: number;
  readonly rows: number;
}

/** The catalog as one statement sees it, for the functions and types that look things up in it. */
export interface CatalogImage {
  readonly state: CatalogState;
  /** The role whose privileges apply. */
  readonly role: number;
  /** Where a name with no schema is looked for, in order: the search path with the implicit schemas. */
  readonly lookupPath: readonly string[];
  readonly settings: SettingValues;
  /** By OID, in an image whose tables come without their files: see slim-image.ts. */
  readonly sizes?: ReadonlyMap<number, TableSize>;
}
