import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition, DataFile, FileIdentity, FormatOptions } from '../../../catalog/tables/table.js';
import { isInteger, isNumber, isTimestamp, type SqlType } from '../../../catalog/types/type.js';
import { firstBytes } from '../text/byte-source.js';
import type { ColumnProfile } from '../text/column-profile.js';
import { isCorruptColumn } from '../text/options.js';
import { cutIntoRanges } from '../text/ranges.js';
import { withSideArena } from '../side-memory.js';
import { type TextCoding, TextFile } from '../text/text-file.js';
import type { Spelling } from '../text/values.js';
import { LOOKAHEAD_BYTES } from './boundaries.js';
import { nameKey } from './header.js';
import { type Layout, type Survey, survey } from './layout.js';
import { LABEL, readOptions, type ReadOptions } from './options.js';
import { fullSample, headSample, provenMarks, spellingsOf, TOP_BYTES } from './sample.js';

/** A `DataFile`'s detail. */
export interface CsvFile {
  readonly coding: TextCoding;
  readonly layout: Layout;
  /** By the table's columns. Null for one that the file lacks. */
  readonly sources: readonly ({ readonly field: number; readonly spelling: Spelling } | null)[];
  /** The length of its ranges, at least. */
  readonly stride: number;
}

const MAX_LISTED_NAMES = 8;
/** Enough for most files, of which a table may have very many. */
const GLANCE_ROWS = 8;

/** The field of each column, or -1. */
function matchFields(
  file: TextFile,
  { layout, names }: Survey,
  columns: readonly ColumnDefinition[],
  options: ReadOptions,
): number[] {
  const stored = columns.filter(({ name }) => !isCorruptColumn(name, options));
  const places = new Map(stored.map((column, place) => [column, place]));
  const byPosition = columns
    .map((column) => places.get(column) ?? -1)
    .map((field) => (field < layout.width ? field : -1));
  const fitsByPosition = layout.width === stored.length;
  if (!layout.hasHeader && layout.width <= stored.length) return byPosition;
  if (options.enforceSchema && fitsByPosition) return byPosition;

  const fields = new Map(names.map((name, field) => [nameKey(name), field]));
  const byName = columns.map((column) => (places.has(column) ? (fields.get(nameKey(column.name)) ?? -1) : -1));
  const found = byName.filter((field) => field >= 0).length;
  const suffices = options.enforceSchema === false ? found > 0 : found === Math.min(stored.length, layout.width);
  if (suffices && !options.enforceSchema) return byName;
  const isRenamed = byName.every((field, place) => field < 0 || field === byPosition[place]);
  if (options.enforceSchema === undefined && fitsByPosition && isRenamed) return byPosition;

  const listed = (all: readonly string[]) =>
    all.slice(0, MAX_LISTED_NAMES).join(', ') + (all.length > MAX_LISTED_NAMES ? ', ...' : '');
  throw new SqlError('22P04', `the columns of ${file.name} do not match the table's`, {
    detail: `The file has ${names.length}: ${listed(names)}. The table has ${stored.length}: ${listed(stored.map(({ name }) => name))}.`,
    hint: `The option enforceSchema 'true' matches them by position, and 'false' by name, with NULL for one that a file lacks.`,
  });
}

/** Whether more rows might tell more about how a column of this type is spelled. */
function isUnsettled(type: SqlType, profile: ColumnProfile, { decimal, dateOrder }: ReadOptions): boolean {
  if (isNumber(type)) {
    return !decimal && !profile.provenMark && (!isInteger(type) || profile.twoWayNumber !== undefined);
  }
  const hasDays = type.kind === 'date' || isTimestamp(type);
  return hasDays && !dateOrder && !profile.provenOrder && (profile.hasYearLast || profile.count === 0);
}

/** A search that is far cheaper than a sample. */
function mayGroupThousands(file: TextFile, { start, dialect }: Layout): boolean {
  const top = firstBytes(file.from(start), Math.min(2 * TOP_BYTES, file.estimatedBytes)).toString('latin1');
  return (dialect.delimiter === ',' ? /\d\.\d{3}(?!\d)/ : /\d[.,]\d{3}(?!\d)/).test(top);
}

export function describe(
  identity: FileIdentity,
  columns: readonly ColumnDefinition[],
  given: FormatOptions,
): Pick<DataFile, 'rowGroups' | 'detail'> {
  const options = readOptions(given);
  const corrupt = columns.find(({ name }) => isCorruptColumn(name, options));
  if (corrupt && corrupt.type.kind !== 'text')
    throw new SqlError('42804', `column "${corrupt.name}" takes malformed rows, so it must be text`);
  return withSideArena((arena) =>
    TextFile.inspect(identity, LABEL, options.encoding, (file) => {
      const found = survey(arena, file, options, columns);
      if (!found) return { rowGroups: [] };
      const { layout, body } = found;
      const fields = matchFields(file, found, columns, options);

      let { profiles } = headSample(found, options, GLANCE_ROWS);
      const isIntegerOpen =
        !options.decimal && columns.some(({ type }) => isInteger(type)) && !provenMarks(profiles).some(Boolean);
      const isOpen = fields.some(
        (field, place) => field >= 0 && isUnsettled(columns[place].type, profiles[field], options),
      );
      if (isOpen || (isIntegerOpen && mayGroupThousands(file, layout))) {
        ({ profiles } = fullSample(arena, file, layout, options));
      }
      const spellings = spellingsOf(profiles, layout, options);

      const hasLongRows = body.some(({ offset, end }) => end - offset > LOOKAHEAD_BYTES / 8);
      const rowGroups = cutIntoRanges(file, {
        start: layout.start,
        columns: columns.length,
        meanRowBytes: body.length > 0 ? (body[body.length - 1].end - layout.start) / body.length : 1,
        splitSize: options.multiLine || hasLongRows ? Infinity : options.splitSize,
      });
      const sources = fields.map((field) => (field < 0 ? null : { field, spelling: spellings[field] }));
      return {
        rowGroups,
        detail: { coding: file.coding, layout, sources, stride: rowGroups[0].bytes } satisfies CsvFile,
      };
    }),
  );
}
