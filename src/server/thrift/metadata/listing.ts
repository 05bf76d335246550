// What the metadata calls share.
import { likeMatcher } from '../../../catalog/functions/text/like.js';
import type { Viewpoint } from '../../../catalog/system/listing.js';
import { type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import type { Session } from '../../session/session.js';
import { Pages } from '../results/pages.js';
import { chunkOf, PLAIN_ENVIRONMENT } from '../results/value-chunks.js';

const CHUNK_ROWS = 1024;

export interface Listing {
  /** By name, in JDBC's order. */
  readonly columns: Readonly<Record<string, SqlType>>;
  /** A column that a row leaves out is NULL. */
  rows(from: Viewpoint): Iterable<Readonly<Record<string, Value | undefined>>>;
}

/** Columns of one type, from their names with spaces between. */
export const named = (names: string, type = TEXT): Record<string, SqlType> =>
  Object.fromEntries(names.split(' ').map((name) => [name, type]));

/** JDBC's patterns, in any case. Hive passes `*` and `.*` on to a regular expression, and clients rely on that. */
export function matcher(pattern: string | undefined): (name: string) => boolean {
  const matches = likeMatcher(
    (pattern || '%').toLowerCase().replace(/(\\.)|\.?\*/gs, (_, escaped?: string) => escaped ?? '%'),
  );
  return (name) => matches(name.toLowerCase());
}

async function* chunksOf(listing: Listing, from: Viewpoint): AsyncGenerator<ResultChunk, undefined> {
  const [names, types] = [Object.keys(listing.columns), Object.values(listing.columns)];
  const rows: (Value | undefined)[][] = [];
  for (const row of listing.rows(from)) {
    if (rows.push(names.map((name) => row[name])) === CHUNK_ROWS) yield chunkOf(types, rows.splice(0));
  }
  yield chunkOf(types, rows);
}

export function startListing(listing: Listing, session: Session, scratchDirectory: string): Pages {
  const from = { ...PLAIN_ENVIRONMENT, catalog: session.catalog().image };
  const columns = Object.entries(listing.columns).map(([name, type]) => ({ name, type }));
  return new Pages(columns, from, chunksOf(listing, from), scratchDirectory);
}
