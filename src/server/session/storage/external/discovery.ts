// Works out an external table's columns and layout from its files, as far as the statement left them open.
import { SqlError } from '../../../../catalog/errors.js';
import { STORED_ENVIRONMENT } from '../../../../catalog/tables/file-columns.js';
import type { ColumnDefinition, StorageFormat, TableSnapshot } from '../../../../catalog/tables/table.js';
import { parseText } from '../../../../catalog/types/text.js';
import { DATE, INT4, INT8, type SqlType, TEXT, TIMESTAMP } from '../../../../catalog/types/type.js';
import { named } from '../../../../exec/formats/columns/matching.js';
import { fileFormat } from '../../../../exec/formats/index.js';
import { resolveLayout } from '../../../../planner/binder/table-layout.js';
import type { NamedLayout } from '../../../../planner/binder/table-statements.js';
import type { TableShape } from '../data-file.js';
import type { ListedFile } from '../listing.js';

/** `month=01` is a number, but `zip=01234` would lose its zero as one. */
const WHOLE_NUMBER = /^(-?[1-9]\d*|0\d?)$/;

const INFERRED_TYPES: readonly (readonly [SqlType, RegExp])[] = [
  [INT4, WHOLE_NUMBER],
  [INT8, WHOLE_NUMBER],
  [DATE, /^\d{4}-\d\d-\d\d$/],
  [TIMESTAMP, /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d{1,6})?$/],
];

function parses(text: string, type: SqlType): boolean {
  try {
    parseText(text, type, STORED_ENVIRONMENT);
    return true;
  } catch {
    return false;
  }
}

function inferType(files: readonly ListedFile[], name: string): SqlType {
  const texts = [...new Set(files.flatMap(({ partition }) => named(partition, name)?.text ?? []))];
  const fitting = INFERRED_TYPES.find(([type, form]) => texts.every((text) => form.test(text) && parses(text, type)));
  return texts.length > 0 && fitting ? fitting[0] : TEXT;
}

function partitionNames(files: readonly ListedFile[]): string[] {
  const namesOf = (file?: ListedFile): string[] => file?.partition.map(({ name }) => name) ?? [];
  const key = (file: ListedFile): string => JSON.stringify(namesOf(file)).toLowerCase();
  const odd = files.find((file) => key(file) !== key(files[0]));
  if (!odd) return namesOf(files[0]);
  throw new SqlError('42P16', `files "${files[0].path}" and "${odd.path}" have different partition folders`, {
    hint: 'Name a folder or a glob that holds one table only.',
  });
}

/** What a statement says of a table. */
export interface Declared {
  readonly columns?: readonly ColumnDefinition[];
  readonly layout: NamedLayout;
}

export interface Discovery extends TableShape, Pick<TableSnapshot, 'notices'> {
  /** With the options that were settled from the files. */
  readonly format: StorageFormat;
}

export function discover(
  location: string,
  files: readonly ListedFile[],
  { name: formatName, options }: StorageFormat,
  declared: Declared,
): Discovery {
  const format = fileFormat(formatName);
  format.checkOptions(options, 'read');
  if (!declared.columns && files.length === 0) {
    throw new SqlError('58P01', `there are no files at "${location}" to take the columns from`);
  }
  const isDeclared = declared.layout.partitionBy.length > 0;
  const folders: NamedLayout['partitionBy'] = isDeclared
    ? declared.layout.partitionBy
    : partitionNames(files)
        .filter((name) => !declared.columns || named(declared.columns, name))
        .map((name) => ({ name }));
  const inFolders = folders.map(({ name }) => named(declared.columns ?? [], name));
  const inFiles = declared.columns?.filter((column) => !inFolders.includes(column));
  const inference = files.length > 0 ? format.infer(files, options, inFiles) : undefined;
  const columns = [...(declared.columns ?? inference?.columns ?? [])];
  // Some writers keep a partition column in the files as well. A format that goes by position must read it there.
  const wanted = folders.filter(
    ({ name }) => declared.columns || isDeclared || format.isColumnar || !named(columns, name),
  );

  const partitionBy = wanted.map(({ name, type }) => {
    const stored = named(columns, name);
    const column = { name, ...stored, type: type ?? stored?.type ?? inferType(files, name) };
    columns[stored ? columns.indexOf(stored) : columns.length] = column;
    return column;
  });
  const names = new Set<string>();
  const repeated = columns.find(({ name }) => names.size === names.add(name).size);
  if (repeated) throw new SqlError('42701', `column "${repeated.name}" appears twice in file "${files[0].path}"`);
  return {
    columns,
    layout: resolveLayout({ ...declared.layout, partitionBy }, columns),
    format: { name: formatName, options: inference?.options ?? options },
    notices: inference?.notices,
  };
}
