// COPY ... TO 'path'.
import type { CopyStmt, DefElem } from 'libpg-query';
import { formatWithExtension } from '../../../catalog/tables/formats.js';
import type { ColumnDefinition, StorageFormat, TableLayout } from '../../../catalog/tables/table.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { bindRootPlan, projectOutputs, queryOf } from '../queries/query.js';
import { bindRelation, writtenNameOf } from '../queries/relations.js';
import { fieldsOf, itemsOf, listOf, stringsOf } from '../syntax.js';
import { resolveLayout } from '../table-layout.js';
import { COPY_BOOLEANS } from './portals/copy-options.js';

export interface ExportStatement {
  readonly kind: 'export';
  readonly plan: LogicalPlan;
  readonly columns: readonly ColumnDefinition[];
  readonly layout: TableLayout;
  readonly path: string;
  /** A path that does not look like a folder is one all the same if a folder is there. */
  readonly isFolder: boolean;
  readonly format: StorageFormat;
  /** Nothing named a format, and the path looked like a file's, so it is PostgreSQL's text. */
  readonly isTextAssumed: boolean;
  /** With `replaceFile`, as in PostgreSQL, a file is replaced but not what a folder holds. */
  readonly ifExists: 'fail' | 'replaceFile' | 'overwrite' | 'append';
}

/** Names that promise what is not written. Plain text under one would only fail in the program that opens it. */
const OTHER_COMPRESSION = /\.(zst|zstd|bz2|xz|lz4|zip|7z)$/i;
const SPREADSHEET = /^(xlsx?|ods)$/;

const POSTGRES_FORMATS = new Set(['text', 'csv']);
const POSTGRES_OPTIONS = new Set('delimiter null header quote escape force_quote encoding'.split(' '));

/** Gives one name for each item of a list. An option with no value is true. */
function valuesOf({ arg }: DefElem): string[] {
  if (!arg) return ['true'];
  if ('List' in arg) return stringsOf(itemsOf(arg));
  if ('A_Star' in arg) return ['*'];
  if ('Integer' in arg) return [String(arg.Integer.ival ?? 0)];
  if ('Boolean' in arg) return [String(arg.Boolean.boolval ?? false)];
  return [fieldsOf(arg, 'String')?.sval ?? fieldsOf(arg, 'Float')?.fval ?? ''];
}

function writtenOptions(node: CopyStmt, binding: Binding): Map<string, string[]> {
  const options = new Map<string, string[]>();
  for (const option of listOf(node.options, 'DefElem')) {
    const name = option.defname?.toLowerCase() ?? '';
    if (options.has(name)) throw binding.error('42601', 'conflicting or redundant options', option.location);
    options.set(name, valuesOf(option));
  }
  return options;
}

function realNames(names: readonly string[], columns: readonly { name: string }[], binding: Binding): string[] {
  return names.map((name, i) => {
    const [column] = binding.named(columns, name);
    if (!column) throw binding.error('42703', `column "${name}" does not exist`);
    if (names.indexOf(name) < i) throw binding.error('42701', `column "${name}" specified more than once`);
    return column.name;
  });
}

function bindRows({ relation, query, attlist }: CopyStmt, binding: Binding): LogicalPlan {
  if (!relation) return bindRootPlan(query, binding);
  const { plan, outputs } = queryOf(bindRelation(writtenNameOf(relation, binding), relation.location, binding).plan);
  if (!attlist) return plan;
  const names = realNames(stringsOf(attlist), outputs, binding);
  return projectOutputs(
    plan,
    names.flatMap((name) => outputs.find((output) => output.name === name) ?? []),
  );
}

function flagOf(name: string, values: readonly string[] | undefined, binding: Binding): boolean | undefined {
  const text = values?.join().toLowerCase();
  if (text === undefined) return undefined;
  if (COPY_BOOLEANS.has(text)) return COPY_BOOLEANS.get(text);
  throw binding.error('42601', `${name} requires a Boolean value`);
}

export function bindExport(node: CopyStmt, binding: Binding): ExportStatement {
  const path = node.filename ?? '';
  const plan = bindRows(node, binding);
  const columns = outputOf(plan).map(({ name, type }) => ({ name, type }));
  const written = writtenOptions(node, binding);
  const take = (name: string): string[] | undefined => {
    const values = written.get(name);
    written.delete(name);
    return values;
  };
  const named = take('format')?.join().toLowerCase();
  const partitionBy = realNames(take('partition_by') ?? [], columns, binding).map((name) => ({ name }));
  const [overwrites, appends] = ['overwrite', 'append'].map((name) => flagOf(name, take(name), binding));
  if (overwrites && appends) throw binding.error('42601', 'OVERWRITE and APPEND cannot be given together');

  const [, extension, gzip] = /[^/]\.(\w+?)(\.gz)?$/.exec(path.toLowerCase()) ?? [];
  const mustBeFolder = path.endsWith('/') || partitionBy.length > 0 || appends === true;
  const name = named ?? formatWithExtension(extension) ?? (mustBeFolder ? 'parquet' : 'text');
  const isPostgres = POSTGRES_FORMATS.has(name) && [...written.keys()].every((option) => POSTGRES_OPTIONS.has(option));
  if (name === 'binary')
    throw binding.refusal('COPY to a file in the format binary', undefined, "psql's \\copy can write it.");
  const packing = mustBeFolder ? undefined : OTHER_COMPRESSION.exec(path)?.[0];
  if (packing) throw binding.refusal(`COPY to a ${packing} file`, undefined, 'A path that ends in .gz is compressed.');
  if (!named && !mustBeFolder && SPREADSHEET.test(extension ?? ''))
    throw binding.refusal(`COPY to a .${extension} file`, undefined, 'Spreadsheets can open a .csv file.');
  if (columns.length === 0) throw binding.refusal('COPY of no columns to a file');
  // Only lines of text can do without names.
  const repeated = columns.find((column, i) => columns.findIndex((other) => other.name === column.name) < i);
  if (repeated && (partitionBy.length > 0 || !(POSTGRES_FORMATS.has(name) || name === 'tsv'))) {
    throw binding.error('42701', `column "${repeated.name}" specified more than once`);
  }
  const implied = {
    ...(named === 'csv' && { header: 'false' }),
    ...((gzip !== undefined || extension === 'gz') && { compression: 'gzip' }),
  };
  const options = {
    ...implied,
    ...Object.fromEntries([...written].map(([option, values]) => [option, values.join()])),
  };
  const byDefault = isPostgres && overwrites === undefined ? 'replaceFile' : 'fail';
  return {
    kind: 'export',
    plan,
    columns,
    path,
    layout: resolveLayout({ partitionBy }, columns),
    isFolder: mustBeFolder || (extension === undefined && !POSTGRES_FORMATS.has(name)),
    format: { name: name === 'text' ? 'pgtext' : name, options },
    isTextAssumed: name === 'text' && named === undefined,
    ifExists: overwrites ? 'overwrite' : appends ? 'append' : byDefault,
  };
}
