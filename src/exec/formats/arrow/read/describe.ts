// What the driver learns of a file from its metadata alone.
import type { ColumnDefinition, DataFile, FileIdentity, RowGroupSummary } from '../../../../catalog/tables/table.js';
import { ensure } from '../../errors.js';
import { Header } from '../format.js';
import type { DictionaryBatch } from './dictionaries.js';
import { namingFile } from './errors.js';
import { IpcFile } from './ipc-file.js';
import { matchField, readable } from './matching.js';
import { arraysOf } from './record-batch.js';

export interface FileDetail {
  readonly dictionaries: readonly DictionaryBatch[];
}

export interface BatchDetail {
  readonly position: number;
  /** How many of the file's dictionary batches come before it. */
  readonly dictionaries: number;
}

function withFile<Result>(identity: FileIdentity, work: (file: IpcFile) => Result): Result {
  return namingFile(identity.path, undefined, () => {
    const file = new IpcFile(identity);
    try {
      return work(file);
    } finally {
      file.close();
    }
  });
}

/** A column that cannot be read is no fault where others are declared. */
export const columnsIn = (
  identity: FileIdentity,
  declared?: readonly ColumnDefinition[],
): readonly ColumnDefinition[] =>
  withFile(identity, ({ fields }) => {
    if (!declared) for (const field of fields) namingFile(identity.path, field.name, () => readable(field));
    return fields.map(({ name, type }) => ({ name, type }));
  });

export const describeFile = (
  identity: FileIdentity,
  columns: readonly ColumnDefinition[],
  needsEndMarker: boolean,
): Pick<DataFile, 'rowGroups' | 'detail'> =>
  withFile(identity, (file) => {
    for (const column of columns) namingFile(identity.path, column.name, () => matchField(file.fields, column));
    const summaries = columns.map(() => ({}));
    const dictionaries: DictionaryBatch[] = [];
    const ids = new Set<string>();
    const rowGroups: RowGroupSummary[] = [];
    for (const message of file.batches(needsEndMarker)) {
      const { header, position, end } = message;
      if (message.kind === Header.dictionaryBatch) {
        const [id, isDelta] = [String(header.long(0)), header.flag(2)];
        ensure(!isDelta || ids.has(id), 'a delta comes before its dictionary');
        ensure(isDelta || file.isStream || !ids.has(id), 'it replaces a dictionary, as only a stream may');
        ids.add(id);
        dictionaries.push({ id, position, isDelta });
      } else {
        const { rows } = arraysOf(message, file.fields);
        const detail: BatchDetail = { position, dictionaries: dictionaries.length };
        if (rows > 0) rowGroups.push({ rows, bytes: end - position, columns: summaries, detail });
      }
    }
    return { rowGroups, detail: { dictionaries } satisfies FileDetail };
  });
