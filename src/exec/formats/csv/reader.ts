import { SqlError } from '../../../catalog/errors.js';
import type { Vector } from '../../memory/batch.js';
import { ALL_NULL, allocateRowList } from '../../memory/batch-buffer.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import type { FileReader, Piece, ReadRequest, WantedColumn } from '../format.js';
import type { ColumnReader } from '../reader.js';
import { LineWindow } from '../text/line-window.js';
import { isCorruptColumn } from '../text/options.js';
import type { TextRange } from '../text/ranges.js';
import { TextFile } from '../text/text-file.js';
import { AmbiguousValue } from '../text/values.js';
import { recordStart } from './boundaries.js';
import type { CsvFile } from './describe.js';
import { faultError, splitError, valueError } from './faults.js';
import { type FaultHandler, FieldColumn } from './field-column.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { Fault, Rule, Scanner } from './scanner.js';

/** Reads one range of a file. */
class RangeReader {
  private readonly scanner: Scanner;
  private readonly window: LineWindow;
  /** By place in the table. A lenient mode has them all, so that a row is malformed whichever columns are read. */
  private readonly columns = new Map<number, FieldColumn>();
  /** A byte for each of the scanner's rows. */
  private readonly malformed: Uint8Array;
  /** The scanner's rows that make up the piece. */
  private kept = { list: ALL_ROWS, rows: 0 };

  constructor(
    private readonly scope: Scope,
    private readonly request: ReadRequest,
    private readonly options: ReadOptions,
    private readonly file: TextFile,
    from: number,
  ) {
    const { layout, sources } = request.file.detail as CsvFile;
    const places = options.mode === 'FAILFAST' ? request.columns.map(({ place }) => place) : [...sources.keys()];
    const fields = places.flatMap((place) => sources[place]?.field ?? []);
    this.scanner = new Scanner(scope.arena, layout.dialect, layout.width, fields);
    this.window = new LineWindow(scope.arena, file, from);
    this.malformed = new Uint8Array(BATCH_ROWS);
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

  *pieces(to: number): Generator<Piece> {
    const { scanner, request } = this;
    const readers = request.columns.map((column) => this.readerOf(column));
    const keptList = allocateRowList(this.scope);
    const batches = scanner.batches(this.window, to);
    let step = batches.next();
    for (; !step.done; step = batches.next()) {
      request.checkCancelled();
      this.kept = { list: ALL_ROWS, rows: scanner.rows };
      if (this.options.mode !== 'FAILFAST') this.sift(keptList);
      else if (scanner.faults > 0) throw this.firstFault();
      if (this.kept.rows > 0) yield { rows: this.kept.rows, columns: readers };
    }
    if (Math.min(step.value, this.file.identity.size) > to) throw splitError(this.file, to);
  }

  private firstFault(): SqlError {
    const { scanner, request } = this;
    let row = 0;
    while (scanner.record(row).fault === Fault.none) row++;
    const names: string[] = [];
    (request.file.detail as CsvFile).sources.forEach(
      (source, place) => source && (names[source.field] = request.tableColumns[place].name),
    );
    return faultError(
      this.file,
      this.window.offsetOf(scanner.record(row).start),
      scanner.record(row),
      scanner.width,
      names,
    );
  }

  /** Finds and counts the malformed rows, and drops them if the mode says so. */
  private sift(list: number): void {
    const { scanner, malformed } = this;
    const { rows } = scanner;
    malformed.fill(0);
    for (let row = 0; row < rows && scanner.faults > 0; row++)
      malformed[row] = Number(scanner.record(row).fault !== Fault.none);
    for (const [place, column] of this.columns) {
      if (column.plan.type.kind === 'text' && column.plan.nullable) continue;
      const fail = this.failure(place);
      column.read(ALL_ROWS, rows, (row, error) => {
        if (error instanceof AmbiguousValue) fail(row, error);
        malformed[row] = 1;
      });
    }
    if (!malformed.includes(1)) return;
    let sound = 0;
    for (let row = 0; row < rows; row++) if (!malformed[row]) this.scope.memory.i32[(list >> 2) + sound++] = row;
    this.request.countMalformed(rows - sound);
    if (this.options.mode === 'DROPMALFORMED') this.kept = { list, rows: sound };
  }

  private failure(place: number): FaultHandler {
    const { field, isExact } = (this.columns.get(place) as FieldColumn).plan;
    const { name } = this.request.tableColumns[place];
    return (row, error) => {
      const offset = this.window.offsetOf(this.scanner.addressOf(field, row));
      throw valueError(this.file, offset, error, {
        field,
        name,
        isInferred: isExact,
        isAmbiguous: error instanceof AmbiguousValue,
      });
    };
  }

  private readerOf(wanted: WantedColumn): ColumnReader {
    const read = this.valuesOf(wanted);
    const composed = allocateRowList(this.scope);
    return {
      advance: () => undefined,
      dictionaryWindow: () => undefined,
      read: (selection, count) => {
        const { list, rows } = this.kept;
        if (count === rows || list === ALL_ROWS) return read(count === rows ? list : selection, count);
        this.scope.core.gather(4, list, selection, count, composed);
        return read(composed, count);
      },
    };
  }

  private valuesOf({ place, name, nullable }: WantedColumn): (selection: number, count: number) => Vector {
    const column = this.columns.get(place);
    if (column) {
      const onFault = this.options.mode === 'PERMISSIVE' && nullable ? () => undefined : this.failure(place);
      return (selection, count) => column.read(selection, count, onFault);
    }
    if (!nullable) throw new SqlError('23502', `${this.file.name} lacks the column "${name}", which is NOT NULL`);
    return isCorruptColumn(name, this.options) ? this.malformedTexts() : () => ALL_NULL;
  }

  private malformedTexts(): (selection: number, count: number) => Vector {
    const { arena, memory } = this.scope;
    const vector = { data: arena.allocate(8 * BATCH_ROWS), validity: arena.allocate(BATCH_ROWS) };
    return (selection, count) => {
      for (let i = 0; i < count; i++) {
        const row = memory.i32[(selection >> 2) + i];
        const { start, end } = this.scanner.record(row);
        memory.bytes[vector.validity + i] = this.malformed[row];
        memory.i32[(vector.data >> 2) + 2 * i] = start;
        memory.i32[(vector.data >> 2) + 2 * i + 1] = this.malformed[row] ? end - start : 0;
      }
      return vector;
    };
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
      return new RangeReader(scope, request, options, file, from).pieces(to);
    },
    close() {
      scope.arena.release();
      file.close();
    },
  };
}
