// What formats share whose files state their own columns.
import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition, FileIdentity, FormatOptions } from '../../../catalog/tables/table.js';
import { type InputFile, openFile } from '../../storage/index.js';
import { missingColumnNotices } from '../columns/matching.js';
import { mergeColumns } from '../columns/merging.js';
import { FileFault, fileError } from '../errors.js';
import type { FileFormat } from '../format.js';
import { booleanOption, refuseOtherOptions } from '../options.js';

/** As `fileError`, and also for a value that its type refuses. Errors of storage and of the task stay as they are. */
export function inFile(thrown: unknown, title: string, path: string, column?: string): SqlError {
  const isOfValue = thrown instanceof SqlError && thrown.code.startsWith('22');
  return fileError(isOfValue ? new FileFault(thrown.message, thrown.code) : thrown, title, path, column);
}

export function withInput<T>(file: FileIdentity, title: string, work: (input: InputFile) => T): T {
  const input = openFile(file);
  try {
    return work(input);
  } catch (thrown) {
    throw inFile(thrown, title, file.path);
  } finally {
    input.close();
  }
}

/** `columnsOf` is told of declared columns, for files that have no names of their own. */
export function mergingSchemas(
  name: string,
  columnsOf: (file: FileIdentity, declared?: readonly ColumnDefinition[]) => readonly ColumnDefinition[],
): Pick<FileFormat, 'checkOptions' | 'infer'> {
  const merges = (options: FormatOptions): boolean => booleanOption(options, 'mergeSchema') ?? true;
  function* storedColumns(files: readonly FileIdentity[], declared: readonly ColumnDefinition[]) {
    for (const file of files) yield columnsOf(file, declared);
  }
  return {
    checkOptions(options) {
      refuseOtherOptions(options, ['mergeSchema'], name);
      merges(options);
    },
    infer(files, options, declared) {
      if (!declared) {
        const merged = merges(options) ? files : files.slice(0, 1);
        const columns = merged.reduce<ColumnDefinition[]>((all, file) => mergeColumns(all, columnsOf(file)), []);
        return { columns, options, notices: [] };
      }
      return { columns: declared, options, notices: missingColumnNotices(declared, storedColumns(files, declared)) };
    },
  };
}
