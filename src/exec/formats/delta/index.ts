// Reads the data files of a Delta table: Parquet, with mapped columns and without the deleted rows.
import { and } from '../../../planner/logical/expr.js';
import { mayMatch } from '../../../planner/rules/bounds.js';
import type { Scope } from '../../memory/workspace.js';
import { identify } from '../../storage/index.js';
import { ensure, fileError } from '../errors.js';
import type { FileReader, Piece, ReadRequest, ScanFormat, WantedColumn } from '../format.js';
import { type Footer, readFooter } from '../parquet/metadata/footer.js';
import { probesOf } from '../parquet/metadata/probes.js';
import { summarize } from '../parquet/metadata/summary.js';
import { ParquetReader } from '../parquet/reader.js';
import { type DeletionVector, readDeletionVector } from './deletion-vectors.js';
import { LiveRows } from './live-rows.js';
import type { StoredField } from './schema.js';
import { columnInFile } from './stored-columns.js';

/** The row groups that start from the first byte up to the second. */
export type ByteSpan = readonly [from: number, to: number];

/** All the files of a scan have the same text. */
let parsed: { text: string; fields: readonly StoredField[] } | undefined;

function storedFields(text: string): readonly StoredField[] {
  if (parsed?.text !== text) parsed = { text, fields: JSON.parse(text) };
  return parsed.fields;
}

/** The log has bounds for the whole file only. */
function mayHaveMatches(
  footer: Footer,
  columns: readonly WantedColumn[],
  request: ReadRequest,
): (index: number) => boolean {
  if (footer.rowGroups.length < 2 || request.filters.length === 0 || request.readsEveryRowGroup) return () => true;
  const [summaries, predicate] = [summarize(footer, columns), and(request.filters)];
  return (index) =>
    mayMatch(predicate, (id) => {
      const summary = summaries[index].columns[columns.findIndex((column) => column.id === id)];
      return summary && { ...summary, rows: summaries[index].rows };
    });
}

function open(scope: Scope, request: ReadRequest): FileReader {
  const { path, size } = request.file;
  const vector = request.file.detail as DeletionVector | undefined;
  const inDataFile = (thrown: unknown) => fileError(thrown, 'Parquet', path);
  const inVector = (thrown: unknown) =>
    vector && 'path' in vector
      ? fileError(thrown, 'deletion vector', vector.path)
      : fileError(thrown, 'the log entry of', path);

  // A copy of a table has other times than its log says, but a data file never changes.
  const file = identify(path);
  let footer: Footer, columns: WantedColumn[];
  try {
    ensure(file.size === size, `it has ${file.size} bytes, and the Delta log says ${size}`);
    footer = readFooter(file);
    const stored = storedFields(request.options.stored);
    columns = request.columns.map((column) => columnInFile(footer, column, stored[column.place]));
  } catch (thrown) {
    throw inDataFile(thrown);
  }
  const reader = new ParquetReader(scope.arena, file, columns);
  const isWanted = mayHaveMatches(footer, columns, request);
  const probes = request.readsEveryRowGroup ? [] : probesOf(footer, columns, request.filters);
  let live: LiveRows | undefined;

  function* withoutDeleted(group: Piece, firstRow: number, deletions: DeletionVector): Generator<Piece> {
    try {
      if (!live) {
        const deleted = readDeletionVector(deletions);
        const fileRows = footer.rowGroups.reduce((sum, { rows }) => sum + rows, 0);
        ensure(deleted.startsBelow(fileRows), 'a deletion vector has rows beyond those of its data file');
        live = new LiveRows(scope, deleted);
      }
      yield* live.pieces(group, firstRow);
    } catch (thrown) {
      throw inVector(thrown);
    }
  }

  return {
    *pieces(_, span) {
      const [from, to] = span as ByteSpan;
      let firstRow = 0;
      for (const [index, { rows, chunks }] of footer.rowGroups.entries()) {
        const start = chunks[0]?.offset ?? 0;
        if (start >= from && start < to && isWanted(index) && !reader.rulesOut(index, probes)) {
          const group = reader.openRowGroup(index);
          yield* vector ? withoutDeleted(group, firstRow, vector) : [group];
        }
        firstRow += rows;
      }
    },
    close: () => reader.close(),
  };
}

export const delta: ScanFormat = { open };
