import type { SqlError } from '../../../catalog/errors.js';
import type { Scope } from '../../memory/workspace.js';
import type { Span } from '../binary/kernels.js';
import type { FileReader, ReadRequest } from '../format.js';
import { isCorruptColumn } from '../text/options.js';
import { type TextRange, wholeLines } from '../text/ranges.js';
import { placesToRead, RowReader, type TextRows } from '../text/rows.js';
import { TextFile } from '../text/text-file.js';
import { valueError } from './faults.js';
import { KeyColumn } from './key-column.js';
import type { JsonFile } from './layout.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { Scanner, Slot } from './scanner.js';
import { keyFinder } from './values.js';
import type { Stretch } from './window.js';

/** One stretch of a file. */
class JsonRows implements TextRows {
  readonly columns = new Map<number, KeyColumn>();
  private readonly scanner: Scanner;

  constructor(
    scope: Scope,
    private readonly request: ReadRequest,
    private readonly options: ReadOptions,
    readonly file: TextFile,
    stretch: Stretch,
  ) {
    const { tableColumns } = request;
    const { isExact, patterns } = options;
    const names = tableColumns.map(({ name }) => name);
    const places = placesToRead(request, options).filter((place) => !isCorruptColumn(names[place], options));
    const slots = new Map(places.map((place, slot) => [place, slot]));
    const placeOf = keyFinder(names, isExact);
    const slotOf = (key: string): number => {
      const place = placeOf(key);
      if (place === undefined) return isExact ? Slot.unknown : Slot.ignored;
      const slot = slots.get(place);
      return slot === undefined ? Slot.ignored : slot | (key === names[place] ? 0 : Slot.inexact);
    };
    const { isLines } = request.file.detail as JsonFile;
    this.scanner = new Scanner(scope.arena, file, stretch, { ...options, isLines, slots: slots.size, slotOf });
    const environment = options.inTimeZone(request.environment);
    const rules = { isExact, patterns, environment, mark: '.', order: options.dateOrder } as const;
    for (const [place, slot] of slots) {
      const { type, notNull } = tableColumns[place];
      this.columns.set(place, new KeyColumn(scope, this.scanner, slot, { ...rules, type }, !notNull));
    }
  }

  batches(): Iterable<number> {
    return this.scanner.batches();
  }

  faultyRows(): number[] {
    const { scanner } = this;
    const rows = [];
    for (let row = 0; row < scanner.rows; row++) if (scanner.faultOf(row)) rows.push(row);
    return rows;
  }

  rowError(row: number): SqlError {
    return this.scanner.errorOf(row);
  }

  valueError(row: number, place: number, cause: SqlError): SqlError {
    const { scanner } = this;
    const { slot } = this.columns.get(place) as KeyColumn;
    const offset = scanner.window.offsetOf(scanner.valueStart(row, slot) || scanner.rowStart(row));
    return valueError(this.file, offset, cause, this.options.isExact, this.request.tableColumns[place].name);
  }

  textOf(row: number): Span {
    return { start: this.scanner.rowStart(row), end: this.scanner.rowEnd(row) };
  }
}

export function open(parent: Scope, request: ReadRequest): FileReader {
  const { coding } = request.file.detail as JsonFile;
  const options = readOptions(request.options);
  const scope = parent.child();
  const file = new TextFile(request.file, LABEL, coding);
  return {
    close() {
      file.close();
      scope.arena.release();
    },
    pieces(_, range) {
      scope.arena.release();
      const stretch = wholeLines(file, range as TextRange, coding.start);
      file.expect(stretch.from, stretch.to);
      return new RowReader(scope, request, options, new JsonRows(scope, request, options, file, stretch)).pieces();
    },
  };
}
