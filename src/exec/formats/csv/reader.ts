import type { SqlError } from '../../../catalog/errors.js';
import type { Scope } from '../../memory/workspace.js';
import type { Span } from '../binary/kernels.js';
import type { FileReader, ReadRequest } from '../format.js';
import { LineWindow } from '../text/line-window.js';
import type { TextRange } from '../text/ranges.js';
import { placesToRead, RowReader, type TextRows } from '../text/rows.js';
import { TextFile } from '../text/text-file.js';
import { AmbiguousValue } from '../text/values.js';
import { recordStart } from './boundaries.js';
import type { CsvFile } from './describe.js';
import { faultError, splitError, valueError } from './faults.js';
import { FieldColumn } from './field-column.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { Fault, Rule, Scanner } from './scanner.js';

/** One range of a file. */
class CsvRows implements TextRows {
  readonly columns = new Map<number, FieldColumn>();
  private readonly scanner: Scanner;
  private readonly window: LineWindow;

  constructor(
    scope: Scope,
    private readonly request: ReadRequest,
    options: ReadOptions,
    readonly file: TextFile,
    private readonly range: { readonly from: number; readonly to: number },
  ) {
    const { layout, sources } = request.file.detail as CsvFile;
    const places = placesToRead(request, options);
    const fields = places.flatMap((place) => sources[place]?.field ?? []);
    this.scanner = new Scanner(scope.arena, layout.dialect, layout.width, fields);
    this.window = new LineWindow(scope.arena, file, range.from);
    const common = {
      trimming: (layout.trimsLeading ? Rule.trimLeading : 0) | (options.trimsTrailing ? Rule.trimTrailing : 0),
      isExact: options.inferSchema === true,
      patterns: options.patterns,
      environment: request.environment,
    };
    for (const place of places) {
      const { type, notNull } = request.tableColumns[place];
      const source = sources[place];
      if (!source) continue;
      const plan = { ...common, ...source.spelling, field: source.field, type, nullable: !notNull };
      this.columns.set(place, new FieldColumn(scope, this.scanner, plan));
    }
  }

  *batches(): Generator<number> {
    const { to } = this.range;
    const end = yield* this.scanner.batches(this.window, to);
    if (Math.min(end, this.file.identity.size) > to) throw splitError(this.file, to);
  }

  faultyRows(): number[] {
    const { scanner } = this;
    if (scanner.faults === 0) return [];
    return [...Array(scanner.rows).keys()].filter((row) => scanner.record(row).fault !== Fault.none);
  }

  rowError(row: number): SqlError {
    const { file, tableColumns } = this.request;
    const record = this.scanner.record(row);
    const names: string[] = [];
    (file.detail as CsvFile).sources.forEach(
      (source, place) => source && (names[source.field] = tableColumns[place].name),
    );
    return faultError(this.file, this.window.offsetOf(record.start), record, this.scanner.width, names);
  }

  valueError(row: number, place: number, cause: SqlError): SqlError {
    const { field, isExact } = (this.columns.get(place) as FieldColumn).plan;
    return valueError(this.file, this.window.offsetOf(this.scanner.addressOf(field, row)), cause, {
      field,
      name: this.request.tableColumns[place].name,
      isInferred: isExact,
      isAmbiguous: cause instanceof AmbiguousValue,
    });
  }

  textOf(row: number): Span {
    return this.scanner.record(row);
  }
}

export function open(parent: Scope, request: ReadRequest): FileReader {
  const { coding, layout, stride } = request.file.detail as CsvFile;
  const options = readOptions(request.options);
  const file = new TextFile(request.file, LABEL, coding);
  const scope = parent.child();
  /** One range's end is the next one's start. */
  let last = { offset: -1, start: 0 };
  const startFrom = (offset: number): number => {
    if (offset !== last.offset) {
      last = {
        offset,
        start: recordStart(scope.arena, file, layout, offset, offset + stride, () => request.checkCancelled()),
      };
    }
    return last.start;
  };
  return {
    pieces(_, detail) {
      const range = detail as TextRange;
      scope.arena.release();
      const from = startFrom(range.from);
      const to = range.to === undefined ? Infinity : startFrom(range.to);
      if (from > to) throw splitError(file, to);
      if (from === to) return [];
      file.expect(from, to);
      return new RowReader(scope, request, options, new CsvRows(scope, request, options, file, { from, to })).pieces();
    },
    close() {
      scope.arena.release();
      file.close();
    },
  };
}
