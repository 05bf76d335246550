// What the pages read of the REST API's answers.
import type { QueryState } from '../../../../catalog/history/records.js';

export interface Me {
  readonly user: string;
  readonly isSuperuser: boolean;
  readonly seesAllQueries: boolean;
  readonly needsPassword: boolean;
}

export interface Column {
  readonly name: string;
  readonly type: string;
}

export interface CatalogTable {
  readonly name: string;
  readonly kind: string;
  readonly columns?: readonly (Column & { readonly comment?: string | null })[];
}

export interface CatalogSchema {
  readonly name: string;
  readonly tables: readonly CatalogTable[];
}

export interface Catalog {
  readonly schemas: readonly CatalogSchema[];
}

export const isLive = (state: QueryState): boolean => state === 'running' || state === 'queued';
