// One version of a Delta table, as a list of files. It blocks, so it runs on a side thread. No data file is opened.
import { createHash } from 'node:crypto';
import { SqlError } from '../../../catalog/errors.js';
import { constantSummary, STORED_ENVIRONMENT } from '../../../catalog/tables/file-columns.js';
import type { DataFile, TableSnapshot } from '../../../catalog/tables/table.js';
import { parseText } from '../../../catalog/types/text.js';
import type { Value } from '../../../catalog/types/value.js';
import type { AsOf } from '../../../planner/binder/statement.js';
import { identify } from '../../storage/index.js';
import { ensure, FileFault } from '../errors.js';
import { type Fields, fieldsIn, inLogFile, isCount, isFields, ownField } from './actions.js';
import { locateDeletionVector } from './deletion-vectors.js';
import { versionAt } from './history.js';
import type { ByteSpan } from './index.js';
import { listLog, segmentOf } from './log-files.js';
import { deletionVectorId, replay, resolvePath } from './replay.js';
import type { DeltaColumn, DeltaSchema } from './schema.js';
import { statisticsOf } from './statistics.js';

const FILES_PER_MESSAGE = 256;
/** A file is cut into spans of about this size, each of which has the row groups that start in it. */
const SPAN_BYTES = 16 << 20;
const MAX_SPANS = 64;
const GUESSED_ROW_BYTES = 32;

export interface DeltaSnapshot extends Required<Pick<TableSnapshot, 'columns' | 'layout' | 'format'>> {
  readonly version: string;
}

function partitionValue(values: Fields, { name, type, stored }: DeltaColumn): Value {
  const text = ownField(values, stored.name) ?? '';
  ensure(typeof text === 'string', `the value of partition column "${name}" is not a string`);
  if (text === '') return null;
  if (type.kind === 'bytea') return new Uint8Array(Buffer.from(text));
  try {
    return parseText(text, type, STORED_ENVIRONMENT);
  } catch (error) {
    throw new FileFault(`${SqlError.from(error).message}, for the partition column "${name}"`);
  }
}

function dataFileOf(add: Fields, { columns, partitionBy }: DeltaSchema, table: string, schemaKey: string): DataFile {
  const { path, size, modificationTime, deletionVector } = add;
  ensure(isCount(size), `it gives no size for "${path as string}"`);
  const deleted = isFields(deletionVector) ? locateDeletionVector(deletionVector, table) : undefined;
  const partitionValues = partitionBy.map((place) => partitionValue(fieldsIn(add.partitionValues), columns[place]));
  const statistics = statisticsOf(add.stats, columns);
  const spans = Math.min(MAX_SPANS, Math.max(1, Math.round(size / SPAN_BYTES)));
  const rows = Math.max(1, Math.ceil(((statistics.rows ?? size / GUESSED_ROW_BYTES) - (deleted?.count ?? 0)) / spans));
  partitionBy.forEach((place, i) => (statistics.columns[place] = constantSummary(partitionValues[i], rows)));
  const startOf = (span: number): number => Math.floor((size * span) / spans);
  return {
    path: resolvePath(path as string, table),
    size,
    modified: isCount(modificationTime) ? modificationTime : 0,
    partitionValues,
    detail: deleted,
    revision: schemaKey + deletionVectorId(add),
    rowGroups: Array.from({ length: spans }, (_, span) => ({
      rows,
      isEstimate: true,
      bytes: Math.ceil(size / spans),
      columns: statistics.columns,
      detail: [startOf(span), span + 1 < spans ? startOf(span + 1) : Infinity] satisfies ByteSpan,
    })),
  };
}

/** Undefined when the table is still as it was in the version `before`. The files are given to `tell`, a few at a time. */
export function readSnapshot(
  table: string,
  asOf: AsOf | undefined,
  before: string | undefined,
  tell: (files: DataFile[]) => void,
): DeltaSnapshot | undefined {
  const log = listLog(table);
  const segment = segmentOf(
    log,
    asOf === undefined ? log.latest : 'version' in asOf ? asOf.version : versionAt(log, asOf.time),
  );
  // The number alone would not tell a table from another that has taken its place.
  const version = JSON.stringify(identify(segment.commits.at(-1) ?? segment.checkpoint[0]));
  if (version === before) return undefined;

  const { schema, adds } = replay(log, segment);
  const { columns, partitionBy } = schema;
  const stored = JSON.stringify(
    columns.filter((_, place) => !partitionBy.includes(place)).map((column) => column.stored),
  );
  const schemaKey = createHash('sha256').update(stored).digest('base64').slice(0, 16);
  let files: DataFile[] = [];
  for (const { action, origin } of adds) {
    files.push(inLogFile(origin, () => dataFileOf(action, schema, table, schemaKey)));
    if (files.length < FILES_PER_MESSAGE) continue;
    tell(files);
    files = [];
  }
  tell(files);
  return {
    version,
    columns: columns.map(({ name, type, comment }) => ({ name, type, ...(comment !== undefined && { comment }) })),
    layout: { partitionBy },
    format: { name: 'delta', options: { stored } },
  };
}
