// What every kind of change to the catalog's state is made with.
import { SqlError } from '../errors.js';
import { type CatalogRelation, displayName, nounOf } from '../state.js';

export const conflict = (cause: string): SqlError =>
  new SqlError('40001', `could not serialize access: ${cause} by a concurrent transaction`, {
    hint: 'The transaction might succeed if retried.',
  });

export const described = (relation: CatalogRelation): string => `${nounOf(relation)} ${displayName(relation)}`;

export function withEntry<Key, Entry>(
  map: ReadonlyMap<Key, Entry>,
  key: Key,
  entry: Entry | undefined,
): Map<Key, Entry> {
  const copy = new Map(map);
  if (entry === undefined) copy.delete(key);
  else copy.set(key, entry);
  return copy;
}

/** The patch was worked out from `seen`, so the fields that it sets must be as they were then. */
export function patched<Entry extends object>(
  now: Entry,
  seen: Entry,
  patch: Partial<NoInfer<Entry>>,
  title: string,
): Entry {
  const fields = Object.keys(patch) as (keyof Entry)[];
  if (fields.some((field) => now[field] !== seen[field])) throw conflict(`${title} was altered`);
  return { ...now, ...patch };
}
