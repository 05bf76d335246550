import { SqlError } from '../../../catalog/errors.js';
import { isText, TEXT } from '../../../catalog/types/type.js';
import type { Vector } from '../../memory/batch.js';
import { allocateRowList } from '../../memory/batch-buffer.js';
import { bumpAllocator } from '../../memory/bump-allocator.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import { writeVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import type { FileReader, Piece, ReadRequest, WantedColumn } from '../format.js';
import type { ColumnReader } from '../reader.js';
import { isCorruptColumn } from '../text/options.js';
import { type TextRange, wholeLines } from '../text/ranges.js';
import { TextFile } from '../text/text-file.js';
import { AmbiguousValue } from '../text/values.js';
import { valueError } from './faults.js';
import { KeyColumn, type MisfitHandler } from './key-column.js';
import type { JsonFile } from './layout.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { Scanner, Slot } from './scanner.js';
import { keyFinder } from './values.js';
import type { Stretch } from './window.js';

type Selected = (selection: number, count: number) => Vector;

/** Reads one stretch of a file. */
class StretchReader {
  private readonly scanner: Scanner;
  /** By place in the table. A lenient mode has them all, so that a row is malformed whichever columns are read. */
  private readonly columns = new Map<number, KeyColumn>();
  private readonly isMalformed = new Uint8Array(BATCH_ROWS);
  /** The scanner's rows that DROPMALFORMED has left, if it has dropped any. */
  private readonly survivors: number;
  private pieceRows = 0;

  constructor(
    private readonly scope: Scope,
    private readonly request: ReadRequest,
    private readonly options: ReadOptions,
    file: TextFile,
    stretch: Stretch,
  ) {
    const { tableColumns } = request;
    const { isExact, patterns, mode } = options;
    const names = tableColumns.map(({ name }) => name);
    const needed = mode === 'FAILFAST' ? new Set(request.columns.map(({ place }) => place)) : names.keys();
    const places = [...needed].filter((place) => !isCorruptColumn(names[place], options));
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
    this.survivors = allocateRowList(scope);
    const environment = options.inTimeZone(request.environment);
    const rules = { isExact, patterns, environment, mark: '.', order: options.order ?? patterns.order } as const;
    for (const [place, slot] of slots) {
      const { type, notNull } = tableColumns[place];
      this.columns.set(place, new KeyColumn(scope, this.scanner, slot, { ...rules, type }, !notNull));
    }
  }

  *pieces(): Generator<Piece> {
    const { scanner, request } = this;
    const columns = request.columns.map((column) => this.readerOf(column));
    for (const batches = scanner.batches(); !batches.next().done;) {
      request.checkCancelled();
      this.pieceRows = this.options.mode === 'FAILFAST' ? this.allSound() : this.sift();
      if (this.pieceRows > 0) yield { rows: this.pieceRows, columns };
    }
  }

  private allSound(): number {
    const { scanner } = this;
    for (let row = 0; row < scanner.rows; row++) if (scanner.faultOf(row)) throw scanner.errorOf(row);
    return scanner.rows;
  }

  /** Finds and counts the malformed rows. Returns how many rows the mode keeps. */
  private sift(): number {
    const { scanner, isMalformed } = this;
    for (let row = 0; row < scanner.rows; row++) isMalformed[row] = scanner.faultOf(row) && 1;
    for (const [place, column] of this.columns) {
      column.read(ALL_ROWS, scanner.rows, (row, error) => {
        if (error instanceof AmbiguousValue) this.failure(place)(row, error);
        isMalformed[row] = 1;
      });
    }
    const list = this.scope.memory.i32.subarray(this.survivors >> 2);
    let sound = 0;
    for (let row = 0; row < scanner.rows; row++) if (!isMalformed[row]) list[sound++] = row;
    if (sound < scanner.rows) this.request.countMalformed(scanner.rows - sound);
    return this.options.mode === 'PERMISSIVE' ? scanner.rows : sound;
  }

  private failure(place: number): MisfitHandler {
    const { scanner } = this;
    const { slot } = this.columns.get(place) as KeyColumn;
    return (row, error) => {
      const offset = scanner.window.offsetOf(scanner.valueStart(row, slot) || scanner.rowStart(row));
      throw valueError(scanner.window.file, offset, error, this.options.isExact, this.request.tableColumns[place].name);
    };
  }

  private readerOf(wanted: WantedColumn): ColumnReader {
    const valuesAt = this.valuesOf(wanted);
    const composed = allocateRowList(this.scope);
    const read: Selected = (selection, count) => {
      const chosen = count === this.pieceRows ? ALL_ROWS : selection;
      if (this.pieceRows === this.scanner.rows) return valuesAt(chosen, count);
      this.scope.core.gather(4, this.survivors, chosen, count, composed);
      return valuesAt(composed, count);
    };
    return { advance() {}, read, dictionaryWindow: () => undefined };
  }

  private valuesOf({ place, name, type, nullable }: WantedColumn): Selected {
    const column = this.columns.get(place);
    if (column) {
      const onMisfit = this.options.mode === 'PERMISSIVE' && nullable ? () => undefined : this.failure(place);
      return (selection, count) => column.read(selection, count, onMisfit);
    }
    if (!isText(type) || !nullable) {
      throw new SqlError('42804', `the column "${name}", for malformed rows, must be of type text and take NULL`);
    }
    const arena = this.scope.arena.child();
    return (selection, count) => {
      const rows = arena.memory.i32.subarray(selection >> 2, (selection >> 2) + count);
      const texts = Array.from(rows, (row) => (this.isMalformed[row] ? this.scanner.rowText(row) : null));
      arena.release();
      return writeVector(arena.memory, texts, { type: TEXT, nullable }, bumpAllocator(arena));
    };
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
      return new StretchReader(scope, request, options, file, stretch).pieces();
    },
  };
}
