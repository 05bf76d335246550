// Works out an external table's columns and layout from its files, as far as the statement left them open.
import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition, FileIdentity } from '../../../catalog/table.js';
import { parseText } from '../../../catalog/types/text.js';
import { DATE, INT4, INT8, type SqlType, TEXT, TIMESTAMP } from '../../../catalog/types/type.js';
import { readFooter } from '../../../exec/formats/parquet/footer.js';
import { fileColumns } from '../../../exec/formats/parquet/summary.js';
import type { NamedLayout } from '../../../planner/binder/table-statements.js';
import { resolveLayout } from '../../../planner/binder/table-layout.js';
import { FOLDER_ENVIRONMENT, named, type TableShape } from './data-file.js';
import type { ListedFile } from './listing.js';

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
    parseText(text, type, FOLDER_ENVIRONMENT);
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

export function discoverShape(
  location: string,
  files: readonly ListedFile[],
  declared: { readonly columns?: readonly ColumnDefinition[]; readonly layout: NamedLayout },
): TableShape {
  if (!declared.columns && files.length === 0) {
    throw new SqlError('58P01', `there are no files at "${location}" to take the columns from`);
  }
  const columns = [...(declared.columns ?? fileColumns(readFooter(files[0])))];
  const wanted: NamedLayout['partitionBy'] =
    declared.layout.partitionBy.length > 0
      ? declared.layout.partitionBy
      : partitionNames(files)
          .filter((name) => !declared.columns || named(columns, name))
          .map((name) => ({ name }));

  const partitionBy = wanted.map(({ name, type }) => {
    // Some writers keep a partition column in the files as well.
    const stored = named(columns, name);
    const column = { name, ...stored, type: type ?? stored?.type ?? inferType(files, name) };
    columns[stored ? columns.indexOf(stored) : columns.length] = column;
    return column;
  });
  const repeated = columns.find(({ name }, place) => columns.findIndex((other) => other.name === name) !== place);
  if (repeated) throw new SqlError('42701', `column "${repeated.name}" appears twice in file "${files[0].path}"`);
  return { columns, layout: resolveLayout({ ...declared.layout, partitionBy }, columns) };
}

/** Later files may bring them, but a name is more often misspelt. */
export function columnsInNoFile(files: readonly FileIdentity[], { columns, layout }: TableShape): ColumnDefinition[] {
  let missing = files.length === 0 ? [] : columns.filter((_, place) => !layout.partitionBy.includes(place));
  for (const file of files) missing = missing.filter(({ name }) => !named(readFooter(file).columns, name));
  return missing;
}
