import type { ColumnRef } from 'libpg-query';
import type { SqlError } from '../../../catalog/errors.js';
import type { Expr } from '../../logical/expr.js';
import { nearest } from '../nearest-name.js';
import { systemColumn } from '../queries/system-columns.js';
import { type Namespace, type Scope, scopesAround, type VisibleColumn, type VisibleTable } from '../scope.js';
import { isStar, stringsOf } from '../syntax.js';
import { attempt } from './coerce.js';
import { hasFields, selectField } from './indirection.js';
import { fieldsIn } from './structs.js';
import { wholeRowOf } from './whole-rows.js';

/** The innermost exact matches. Only when no scope has one are names matched without case. */
function lookUp<Item extends { readonly name: string }>(
  scope: Scope,
  written: string,
  itemsOf: (names: Namespace) => readonly Item[],
): Item[] {
  const { binding } = scope;
  for (let each: Scope | undefined = scope; each; each = each.outer) {
    const found = binding.exactlyNamed(itemsOf(each.names), written);
    if (found.length > 0) return found;
  }
  for (const { names } of scopesAround(scope)) {
    const found = itemsOf(names).filter(({ name }) => binding.matchesCaseless(written, name));
    if (found.length > 0) return found;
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

const tablesNamed = (scope: Scope, name: string, schema?: string): VisibleTable[] =>
  lookUp(scope, name, ({ tables }) =>
    schema === undefined ? tables : tables.filter((each) => each.schema === schema),
  );

function findTable(scope: Scope, qualifier: readonly string[], location: number | undefined): VisibleTable {
  const { binding } = scope;
  const [name, schema, database, extra] = qualifier.toReversed();
  if (extra !== undefined) {
    throw binding.error('42601', `improper qualified name (too many dotted names): ${qualifier.join('.')}`, location);
  }
  if (database !== undefined && database !== binding.environment.database) {
    throw binding.refusal('a reference to another database', location);
  }
  const [table, rival] = tablesNamed(scope, name, schema);
  if (rival) throw binding.error('42P09', `table reference "${name}" is ambiguous`, location);
  if (!table) throw missingTable(scope, name, location);
  return table;
}

function missingColumn(scope: Scope, parts: readonly string[], table?: VisibleTable, location?: number): SqlError {
  const name = parts[parts.length - 1];
  const visible = scopesAround(scope).flatMap(({ names }) => names.tables);
  const candidates = [...(table ? [table] : []), ...visible].flatMap((each) =>
    each.columns.map((column) => ({ name: column.name, table: each.name })),
  );
  const close = nearest(name, candidates);
  const details = close && { hint: `Perhaps you meant to reference the column "${close.table}.${close.name}".` };
  const written = table ? parts.slice(-2).join('.') : `"${name}"`;
  return scope.binding.error('42703', `column ${written} does not exist`, location, details);
}

function plainColumn(scope: Scope, parts: readonly string[], location: number | undefined): VisibleColumn {
  const { binding } = scope;
  const name = parts[parts.length - 1];
  const table = parts.length > 1 ? findTable(scope, parts.slice(0, -1), location) : undefined;
  const [column, rival] = table ? binding.named(table.columns, name) : lookUp(scope, name, ({ columns }) => columns);
  if (rival) throw binding.error('42702', `column reference "${name}" is ambiguous`, location);
  if (column) return column;
  if (!table && tablesNamed(scope, name).length > 0) return wholeRow(scope, parts, location);
  const system = systemColumn(name, table ? [table] : scope.names.tables, binding);
  if (system) return system;
  throw missingColumn(scope, parts, table, location);
}

function wholeRow(scope: Scope, qualifier: readonly string[], location: number | undefined): VisibleColumn {
  const table = findTable(scope, qualifier, location);
  return { name: table.name, expr: wholeRowOf(table, scope) };
}

/** How many parts of a dotted name lead to a column. The rest are fields. A table goes before a struct of its name. */
function columnPartCount(scope: Scope, parts: readonly string[]): number {
  if (parts.length === 1) return 1;
  const isParameter = ({ clause, names }: Scope): boolean =>
    clause === 'lambdas' && names.columns.some(({ name }) => scope.binding.matchesExactly(parts[0], name));
  if (scopesAround(scope).some(isParameter)) return 1;
  const hasColumn = (name: string, table: string, schema?: string): boolean =>
    tablesNamed(scope, table, schema).some(({ columns }) => scope.binding.named(columns, name).length > 0);
  if (parts.length > 2 && hasColumn(parts[2], parts[1], parts[0])) return 3;
  if (hasColumn(parts[1], parts[0])) return 2;
  return lookUp(scope, parts[0], ({ columns }) => columns).some(({ expr }) => hasFields(expr)) ? 1 : parts.length;
}

function findValue(scope: Scope, parts: readonly string[], location: number | undefined): VisibleColumn {
  const { binding } = scope;
  const count = columnPartCount(scope, parts);
  if (count === parts.length) return plainColumn(scope, parts, location);
  return parts
    .slice(count)
    .reduce(
      ({ expr }, field) => selectField(binding, binding.locate({ ...expr }, location), field, location),
      plainColumn(scope, parts.slice(0, count), location),
    );
}

/** A column, a field of one, or the whole row of a table. */
export function findColumn(node: ColumnRef, scope: Scope): VisibleColumn {
  const parts = stringsOf(node.fields);
  if (!isStar(node)) return findValue(scope, parts, node.location);
  if (parts.length === 0) throw scope.binding.refusal('* inside an expression', node.location);
  return wholeRow(scope, parts, node.location);
}

/** Each mention is its own object, so that an error can point at it. */
export function bindColumnRef(node: ColumnRef, scope: Scope): Expr {
  return { ...findColumn(node, scope).expr };
}

/** What `qualifier.*` stands for: the columns of a table, or else the fields of a struct. */
function membersOf(scope: Scope, qualifier: readonly string[], location: number | undefined): readonly VisibleColumn[] {
  const [name, schema] = qualifier.toReversed();
  const value =
    tablesNamed(scope, name, schema).length > 0 ? undefined : attempt(() => findValue(scope, qualifier, location));
  return value?.expr.type.kind === 'struct' ? fieldsIn(value.expr) : findTable(scope, qualifier, location).columns;
}

export function expandStar({ fields, location }: ColumnRef, scope: Scope): VisibleColumn[] {
  const qualifier = stringsOf(fields);
  const columns = qualifier.length > 0 ? membersOf(scope, qualifier, location) : scope.names.columns;
  return columns.map(({ name, expr }) => ({ name, expr: scope.binding.locate({ ...expr }, location) }));
}
