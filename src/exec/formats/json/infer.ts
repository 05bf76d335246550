import { SqlError } from '../../../catalog/errors.js';
import {
  type ColumnDefinition,
  type FileIdentity,
  type FormatOptions,
  MAX_COLUMNS,
} from '../../../catalog/tables/table.js';
import { TEXT } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import { isCorruptColumn } from '../text/options.js';
import type { Inference } from '../format.js';
import { lineStartFrom } from '../text/ranges.js';
import { withSideArena } from '../side-memory.js';
import { TextFile } from '../text/text-file.js';
import { valueError } from './faults.js';
import { isJsonLines } from './layout.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { NO_KEYS, Scanner } from './scanner.js';
import { Shape } from './shape.js';
import { keyFinder } from './values.js';

/** Shared among the files. */
const SAMPLE_BYTES = 2 ** 22;
const MIN_STRETCH_BYTES = 2 ** 14;
const MAX_STRETCHES = 16;
const MAX_SAMPLED_FILES = 1000;
const MAX_FILES_IF_DECLARED = 8;
const MAX_NOTICES = 10;

/** Reads up to the first row that starts at or past the offset `until`. */
function sampleStretch(scanner: Scanner, until: number, shape: Shape, options: ReadOptions): void {
  const { window } = scanner;
  const { samplingRatio = 1, mode } = options;
  let owed = 1;
  for (const batches = scanner.batches(); !batches.next().done;) {
    for (let row = 0; row < scanner.rows; row++, owed += samplingRatio) {
      const offset = window.offsetOf(scanner.rowStart(row));
      try {
        if (!scanner.faultOf(row) && owed >= 1) {
          owed--;
          shape.add(scanner.rowText(row));
        }
      } catch (error) {
        if (!(error instanceof SqlError)) throw error;
        if (mode === 'FAILFAST') throw valueError(window.file, offset, error, false);
      }
      if (scanner.faultOf(row) && mode === 'FAILFAST') throw scanner.errorOf(row);
      if (shape.fields.size > MAX_COLUMNS) {
        throw new SqlError('54011', `the rows of ${window.file.name} have over ${MAX_COLUMNS} different keys`, {
          hint: 'Declare the columns that are wanted.',
        });
      }
      if (offset >= until) return;
    }
  }
}

/** Where a file can be entered, its sample is spread from its start to its end. */
function sampleFile(arena: Arena, file: TextFile, bytes: number, shape: Shape, options: ReadOptions): void {
  const isLines = isJsonLines(arena, file, options);
  const { start } = file.coding;
  const spare = file.identity.size - start - bytes;
  const isSpread = isLines && file.isSeekable && spare > 0;
  const stretches = isSpread ? Math.min(Math.ceil(bytes / MIN_STRETCH_BYTES), MAX_STRETCHES) : 1;
  for (let i = 0; i < stretches; i++) {
    const near = i === 0 ? start : start + Math.floor((bytes * i) / stretches + (spare * i) / (stretches - 1));
    const from = i === 0 ? start : lineStartFrom(file, near);
    arena.release();
    const scanner = new Scanner(arena, file, { from, to: Infinity }, { ...options, ...NO_KEYS, isLines });
    sampleStretch(scanner, near + bytes / stretches, shape, options);
  }
}

function inferredColumns(shape: Shape, options: ReadOptions, [first]: readonly FileIdentity[]): ColumnDefinition[] {
  const columns: ColumnDefinition[] = shape.fieldTypes.map(({ field, type }) => ({ name: field, type }));
  const { corruptColumn } = options;
  if (corruptColumn && isCorruptColumn(corruptColumn, options)) {
    if (shape.fields.has(corruptColumn)) {
      throw new SqlError('42701', `columnNameOfCorruptRecord names "${corruptColumn}", which is a key in the files`);
    }
    columns.push({ name: corruptColumn, type: TEXT });
  }
  if (columns.length > 0) return columns;
  throw new SqlError('22P04', `${LABEL} file "${first.path}" has no row with a key, so its columns are unknown`, {
    hint: 'Declare the columns.',
  });
}

/** Later rows may bring them, but a name is more often misspelt. */
function unseenColumns(arena: Arena, file: TextFile, columns: readonly ColumnDefinition[], options: ReadOptions) {
  const unseen = new Set<ColumnDefinition | undefined>(columns);
  const placeOf = keyFinder(
    columns.map(({ name }) => name),
    false,
  );
  const slotOf = (key: string): number => {
    unseen.delete(columns[placeOf(key) ?? -1]);
    return NO_KEYS.slotOf();
  };
  const plan = { ...options, slots: 0, slotOf, isLines: isJsonLines(arena, file, options) };
  const scanner = new Scanner(arena, file, { from: file.coding.start, to: Infinity }, plan);
  const { window } = scanner;
  const batches = scanner.batches();
  while (unseen.size > 0 && window.offsetOf(window.start) < SAMPLE_BYTES && !batches.next().done);
  return columns.filter((column) => unseen.has(column));
}

export function infer(
  files: readonly FileIdentity[],
  given: FormatOptions,
  declared?: readonly ColumnDefinition[],
): Inference {
  const options = readOptions(given);
  const most = declared ? MAX_FILES_IF_DECLARED : options.samplingRatio ? Infinity : MAX_SAMPLED_FILES;
  const step = Math.ceil(files.length / most) || 1;
  const sampled = files.filter((_, i) => i % step === 0 || i === files.length - 1);
  const bytes = options.samplingRatio ? Infinity : Math.max(SAMPLE_BYTES / sampled.length, MIN_STRETCH_BYTES);
  const shape = new Shape(options);
  const notices: string[] = [];
  let unseen = declared?.filter(({ name }) => !isCorruptColumn(name, options)) ?? [];
  for (const identity of sampled) {
    withSideArena((arena) =>
      TextFile.inspect(identity, LABEL, options.encoding, (file) => {
        if (notices.length < MAX_NOTICES) notices.push(...file.notices);
        if (declared) unseen = unseenColumns(arena, file, unseen, options);
        else sampleFile(arena, file, bytes, shape, options);
      }),
    );
  }
  notices.push(...unseen.map(({ name }) => `no sampled row has the key "${name}", and a row that lacks it has NULL`));
  if (declared) return { columns: declared, options: given, notices };
  return { columns: inferredColumns(shape, options, files), options: { strictschema: 'true', ...given }, notices };
}
