// What a view's rows depend on. Two statements with the same basis get the same rows, chance and the clock aside.
import type { Environment } from '../../../catalog/functions/definition.js';
import type { CatalogRelation, CatalogState, View } from '../../../catalog/state.js';
import type { FileIdentity, TableSnapshot } from '../../../catalog/tables/table.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import type { PlacedFunction } from '../../../catalog/user-functions/definition.js';
import { isName, nameOf, tokenize } from '../../../planner/parser/lexer.js';
import { sameVersions } from '../storage/external/external-files.js';

/** One answer that the catalog gave the binder. */
export interface Source {
  readonly relation?: CatalogRelation;
  readonly snapshot?: TableSnapshot;
  readonly setting?: readonly [name: string, text: string | undefined];
  readonly fn?: PlacedFunction;
  readonly isSystem?: true;
}

export interface Basis {
  /** What differs between sessions, as text that is equal when all of it is. */
  readonly environment: string;
  readonly relations: readonly CatalogRelation[];
  readonly files: readonly (readonly FileIdentity[])[];
}

/** The functions that show a part of the environment. A column of such a name only makes sessions share less. */
const SHOWN_BY = new Map<string, keyof Environment>([
  ['user', 'user'],
  ['current_user', 'user'],
  ['current_role', 'user'],
  ['session_user', 'sessionUser'],
  ['current_catalog', 'database'],
  ['current_database', 'database'],
  ['current_schema', 'schema'],
  ['current_schemas', 'searchPath'],
]);

/** The names in the SQL of a view or a function. */
export function namesIn({ relation, fn }: Source): string[] {
  const ofFunction = [
    fn?.language === 'sql' ? fn.body : undefined,
    ...(fn?.parameters ?? []).map(({ defaultSql }) => defaultSql),
  ];
  return [relation?.kind === 'view' ? relation.sql : undefined, ...ofFunction]
    .flatMap((sql) => tokenize(sql ?? ''))
    .flatMap((token) => (isName(token) ? nameOf(token).toLowerCase() : []));
}

export function basisOf(sources: readonly Source[], environment: Environment): Basis {
  const relations = [...new Set(sources.flatMap(({ relation }) => relation ?? []))];
  const shown = [...new Set(sources.flatMap(namesIn).flatMap((name) => SHOWN_BY.get(name) ?? []))].map(
    (part) => environment[part],
  );
  const functions = sources.flatMap(({ fn }) => fn ?? []);
  const settings = sources.flatMap(({ setting }) => setting ?? []);
  return {
    // Casts and literals use the time zone too, so it always counts.
    environment: JSON.stringify([environment.timeZone, shown, settings, functions]),
    relations,
    files: [...new Set(sources.flatMap(({ snapshot }) => snapshot ?? []))].map(({ files }) => files),
  };
}

const allPairs = <Item>(a: readonly Item[], b: readonly Item[], same: (a: Item, b: Item) => boolean): boolean =>
  a.length === b.length && a.every((item, i) => same(item, b[i]));

export const sameView = (a: View, b: CatalogRelation | undefined): boolean =>
  b?.kind === 'view' && a.bindings === b.bindings;

/** A table gets a new entry at each write and each ANALYZE, but keeps its columns. */
const sameDefinition = (a: CatalogRelation, b: CatalogRelation): boolean =>
  a.oid === b.oid && a.columns === b.columns && (a.kind !== 'view' || sameView(a, b));

export const sameBasis = (a: Basis, b: Basis): boolean =>
  a.environment === b.environment &&
  allPairs(a.relations, b.relations, sameDefinition) &&
  allPairs(a.files, b.files, sameVersions);

/** False for the basis of an old snapshot, or of changes that are not committed. */
export const isLatest = ({ relations }: Basis, committed: CatalogState): boolean =>
  relations.every((seen) => {
    const latest = committed.relations.get(seen.oid);
    if (!latest) return seen.schema === TEMPORARY_SCHEMA;
    if (seen.kind === 'managed' && latest.kind === 'managed') {
      if (seen.revision !== latest.revision || !sameVersions(seen.files, latest.files)) return false;
    }
    return sameDefinition(seen, latest);
  });
