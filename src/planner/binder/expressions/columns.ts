import type { ColumnRef } from 'libpg-query';
import type { SqlError } from '../../../catalog/errors.js';
import type { Expr } from '../../logical/expr.js';
import { nearest } from '../nearest-name.js';
import { type Namespace, type Scope, scopesAround, type VisibleColumn, type VisibleTable } from '../scope.js';
import { isStar, stringsOf } from '../syntax.js';

/** The innermost exact matches. Only when no scope has one are names matched without case. */
function lookUp<Item extends { readonly name: string }>(
  scope: Scope,
  written: string,
  itemsOf: (names: Namespace) => readonly Item[],
): Item[] {
  const scopes = scopesAround(scope);
  const isExact = ({ name }: Item): boolean => name === written;
  const isCaseless = ({ name }: Item): boolean => scope.binding.matchesCaseless(written, name);
  for (const matches of [isExact, isCaseless]) {
    for (const { names } of scopes) {
      const found = itemsOf(names).filter(matches);
      if (found.length > 0) return found;
    }
  }
  return [];
}

function missingTable(scope: Scope, name: string, location: number | undefined): SqlError {
  const known = scopesAround(scope).flatMap(({ level }) => level.tables);
  const hidden = known.find((table) => table.name === name || table.relation === name);
  if (hidden) {
    const hint =
      hidden.name === name
        ? `There is an entry for table "${name}", but it cannot be referenced from this part of the query.`
        : `Perhaps you meant to reference the table alias "${hidden.name}".`;
    const message = `invalid reference to FROM-clause entry for table "${name}"`;
    return scope.binding.error('42P01', message, location, { hint });
  }
  const close = nearest(name, known);
  const details = close && { hint: `Perhaps you meant to reference the table "${close.name}".` };
  return scope.binding.error('42P01', `missing FROM-clause entry for table "${name}"`, location, details);
}

function findTable(scope: Scope, qualifier: readonly string[], location: number | undefined): VisibleTable {
  const { binding } = scope;
  const [name, schema, database, extra] = qualifier.toReversed();
  if (extra !== undefined) {
    throw binding.error('42601', `improper qualified name (too many dotted names): ${qualifier.join('.')}`, location);
  }
  if (database !== undefined && database !== binding.environment.database) {
    throw binding.refusal('a reference to another database', location);
  }
  const [table, rival] = lookUp(scope, name, ({ tables }) =>
    schema === undefined ? tables : tables.filter((each) => each.schema === schema),
  );
  if (rival) throw binding.error('42P09', `table reference "${name}" is ambiguous`, location);
  if (!table) throw missingTable(scope, name, location);
  return table;
}

function missingColumn(scope: Scope, parts: readonly string[], table?: VisibleTable, location?: number): SqlError {
  const name = parts[parts.length - 1];
  const visible = scopesAround(scope).flatMap(({ names }) => names.tables);
  if (!table && visible.some((each) => each.name === name)) {
    return scope.binding.refusal(`the whole row of "${name}" as a value`, location);
  }
  const candidates = [...(table ? [table] : []), ...visible].flatMap((each) =>
    each.columns.map((column) => ({ name: column.name, table: each.name })),
  );
  const close = nearest(name, candidates);
  const details = close && { hint: `Perhaps you meant to reference the column "${close.table}.${close.name}".` };
  const written = table ? parts.slice(-2).join('.') : `"${name}"`;
  return scope.binding.error('42703', `column ${written} does not exist`, location, details);
}

export function findColumn(node: ColumnRef, scope: Scope): VisibleColumn {
  const { binding } = scope;
  if (isStar(node)) throw binding.refusal('* inside an expression', node.location);
  const parts = stringsOf(node.fields);
  const name = parts[parts.length - 1];
  const table = parts.length > 1 ? findTable(scope, parts.slice(0, -1), node.location) : undefined;
  const [column, rival] = table ? binding.named(table.columns, name) : lookUp(scope, name, ({ columns }) => columns);
  if (rival) throw binding.error('42702', `column reference "${name}" is ambiguous`, node.location);
  if (!column) throw missingColumn(scope, parts, table, node.location);
  return column;
}

/** Each mention is its own object, so that an error can point at it. */
export function bindColumnRef(node: ColumnRef, scope: Scope): Expr {
  return { ...findColumn(node, scope).expr };
}

export function expandStar({ fields, location }: ColumnRef, scope: Scope): VisibleColumn[] {
  const qualifier = stringsOf(fields);
  const { columns } = qualifier.length > 0 ? findTable(scope, qualifier, location) : scope.names;
  return columns.map(({ name, expr }) => ({ name, expr: scope.binding.locate({ ...expr }, location) }));
}
