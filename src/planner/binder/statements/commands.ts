// The statements that PostgreSQL's grammar lacks.
import type { CacheLevel } from '../../../catalog/tables/table.js';
import { outputOf } from '../../logical/tree.js';
import type { Command, WrittenName } from '../../parser/commands.js';
import type { SyntaxTree } from '../../parser/parse.js';
import type { Binding } from '../binding.js';
import { bindRootPlan } from '../queries/query.js';
import { findRelation, qualifiedNameOf, relationNameOf } from '../queries/relations.js';
import { schemaMeant } from '../spark/catalog-names.js';
import type { QualifiedName, Relation, RelationName, Statement } from '../statement.js';
import { bindCachedQuery } from './cached-query.js';
import { analysisOf, asTable } from './modify/maintenance.js';

/** Cached batches have one form, so the serialized levels are the same as the others. */
const STORAGE_LEVELS = new Map<string, CacheLevel>([
  ['MEMORY_AND_DISK', { memory: true, disk: true }],
  ['MEMORY_AND_DISK_SER', { memory: true, disk: true }],
  ['MEMORY_ONLY', { memory: true, disk: false }],
  ['MEMORY_ONLY_SER', { memory: true, disk: false }],
  ['DISK_ONLY', { memory: false, disk: true }],
]);

function cacheLevelOf(
  { storagelevel = 'MEMORY_AND_DISK', ...others }: Record<string, string>,
  binding: Binding,
): CacheLevel {
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw binding.refusal(`the cache option ${unknown}`);
  const level = STORAGE_LEVELS.get(storagelevel.toUpperCase());
  if (level) return level;
  const hint = `The levels are ${[...STORAGE_LEVELS.keys()].join(', ')}.`;
  throw binding.refusal(`the storage level ${storagelevel}`, undefined, hint);
}

export function bindCommand(command: Command<SyntaxTree>, binding: Binding): Statement {
  const nameOf = (table: WrittenName): RelationName => relationNameOf(table.parts, binding, table);
  const relationOf = (table: WrittenName): Relation => findRelation(nameOf(table), binding, table);
  // Goes by the list of names, since a table whose files have changed may not be readable as it stands.
  const listedName = (table: WrittenName): QualifiedName | undefined => {
    const { schema, name } = nameOf(table);
    return binding.named(binding.catalog.relationNames(schema), name).map(qualifiedNameOf).at(0);
  };
  switch (command.kind) {
    case 'cacheTable': {
      const { kind, table, lazy, options, query } = command;
      const level = cacheLevelOf(options, binding);
      if (!query) return { kind, lazy, level, name: qualifiedNameOf(relationOf(table)) };
      return { kind, lazy, level, ...bindCachedQuery(nameOf(table), query, table, binding) };
    }
    case 'uncacheTable':
      return {
        kind: command.kind,
        name: listedName(command.table) ?? nameOf(command.table),
        ifExists: command.ifExists,
      };
    case 'analyzeTable':
      return { kind: 'analyze', tables: [analysisOf(relationOf(command.table), command.columns, binding)] };
    case 'describeHistory':
      return { ...command, table: qualifiedNameOf(asTable(relationOf(command.table), binding)) };
    case 'vacuum': {
      const { table, ...options } = command;
      return { ...options, tables: [analysisOf(relationOf(table), undefined, binding)] };
    }
    case 'refreshTable':
    case 'showCreate':
      return { kind: command.kind, name: listedName(command.table) ?? qualifiedNameOf(relationOf(command.table)) };
    case 'describeQuery': {
      if (!('SelectStmt' in command.query.node)) throw binding.refusal('DESCRIBE of a statement other than a query');
      return { kind: command.kind, columns: outputOf(bindRootPlan(command.query.node, binding)) };
    }
    case 'showColumns':
    case 'showPartitions':
      return { kind: command.kind, relation: relationOf(command.table) };
    case 'describe':
      return { kind: command.kind, relation: relationOf(command.table), extended: command.extended };
    case 'use':
      return { ...command, schema: schemaMeant(command.schema, binding) };
    case 'showTables':
    case 'showViews':
      return { ...command, schema: command.schema && schemaMeant(command.schema, binding) };
    default:
      return command;
  }
}
