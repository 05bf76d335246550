// In Spark's dialect a schema, and a relation that is created or dropped, are found without regard to case too.
import type { DropStmt, Node, RangeVar } from 'libpg-query';
import { SPARK_DEFAULT_SCHEMA } from '../../../catalog/dialect.js';
import { DEFAULT_SCHEMA } from '../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import type { Binding } from '../binding.js';
import { itemsOf, stringsOf } from '../syntax.js';

export const SPARK_CATALOG = 'spark_catalog';

export const sparkSchemaName = (name: string): string => (name === DEFAULT_SCHEMA ? SPARK_DEFAULT_SCHEMA : name);

/** The written name, unless it is not among `names` and just one of them differs from it only in case. */
function existing(written: string, names: readonly string[]): string {
  const matches = names.filter((name) => name.toLowerCase() === written.toLowerCase());
  return matches.length === 1 ? matches[0] : written;
}

export function schemaMeant(written: string, { dialect, environment }: Binding): string {
  if (dialect === 'postgres') return written;
  if (written.toLowerCase() === SPARK_DEFAULT_SCHEMA) return DEFAULT_SCHEMA;
  return existing(written, [...(environment.catalog?.state.schemas.keys() ?? [])]);
}

function relationMeant(name: string, schema: string | undefined, binding: Binding): string {
  const relations = binding.catalog.relationNames(schema && schemaMeant(schema, binding));
  return existing(name, [...new Set(relations.map((relation) => relation.name))]);
}

function created(target: RangeVar = {}, binding: Binding): RangeVar {
  const schema = target.relpersistence === 't' ? TEMPORARY_SCHEMA : (target.schemaname ?? binding.environment.schema);
  return schema === null ? target : { ...target, relname: relationMeant(target.relname ?? '', schema, binding) };
}

const stringNode = (sval: string): Node => ({ String: { sval } });

function dropped({ removeType, objects = [] }: DropStmt, binding: Binding): Node[] {
  if (removeType === 'OBJECT_SCHEMA') return stringsOf(objects).map((name) => stringNode(schemaMeant(name, binding)));
  if (removeType !== 'OBJECT_TABLE' && removeType !== 'OBJECT_VIEW') return objects;
  return objects.map((object) => {
    const parts = stringsOf(itemsOf(object));
    const name = relationMeant(parts[parts.length - 1], parts.at(-2), binding);
    return { List: { items: parts.with(-1, name).map(stringNode) } };
  });
}

/** Puts in the names of existing objects where the binder would take only an exact match. */
export function withExistingNames(node: Node, binding: Binding): Node {
  if (binding.parsed.opening === 'postgres') return node;
  if ('DropStmt' in node) return { DropStmt: { ...node.DropStmt, objects: dropped(node.DropStmt, binding) } };
  if ('ViewStmt' in node) return { ViewStmt: { ...node.ViewStmt, view: created(node.ViewStmt.view, binding) } };
  if ('CreateStmt' in node)
    return { CreateStmt: { ...node.CreateStmt, relation: created(node.CreateStmt.relation, binding) } };
  if ('CreateTableAsStmt' in node) {
    const { into, ...rest } = node.CreateTableAsStmt;
    return { CreateTableAsStmt: { ...rest, into: { ...into, rel: created(into?.rel, binding) } } };
  }
  if (!('CreateSchemaStmt' in node)) return node;
  const { schemaname, ...rest } = node.CreateSchemaStmt;
  return { CreateSchemaStmt: { ...rest, schemaname: schemaname && schemaMeant(schemaname, binding) } };
}
