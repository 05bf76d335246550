// A table on a remote PostgreSQL: its columns, and a "file" for each range that a task reads.
import { createHash } from 'node:crypto';
import { SqlError } from '../../../../catalog/errors.js';
import type { ColumnDefinition, DataFile } from '../../../../catalog/tables/table.js';
import { typeName } from '../../../../catalog/types/names.js';
import { isText } from '../../../../catalog/types/type.js';
import type { RemoteConnection } from '../../../../exec/formats/jdbc/connection.js';
import { badOption, jdbcOptions, type Partitioning, unquoted } from '../../../../exec/formats/jdbc/options.js';
import { rangeConditions } from '../../../../exec/formats/jdbc/ranges.js';
import { canRead, comparesAlike, remoteType, type RemoteType } from '../../../../exec/formats/jdbc/types.js';
import type { RemoteDetail, RemoteSql } from '../../../../planner/physical/scans/remote-filters.js';
import { isRefusal, remoteSnapshot } from './remote-snapshot.js';
import type { TableSource } from './source.js';

type RemoteColumn = RemoteType & { readonly name: string };

/** Where the remote gives no estimate: too many to broadcast without measuring. */
const GUESSED_ROWS = 10_000_000;
/** Large enough that each range is a task of its own. */
const RANGE_BYTES = 2 ** 26;

async function remoteColumns(connection: RemoteConnection, from: string, signal: AbortSignal): Promise<RemoteColumn[]> {
  const { fields } = await connection.query(signal, `SELECT * FROM ${from} LIMIT 0`);
  const repeated = fields.find(({ name }, place) => fields.findIndex((other) => other.name === name) !== place);
  if (repeated) throw new SqlError('42701', `jdbc: the query has two columns named "${repeated.name}"`);
  if (fields.length === 0) throw badOption('the source has no columns');
  return fields.map(({ name, dataTypeID, dataTypeModifier }) => ({
    name,
    ...remoteType(dataTypeID, dataTypeModifier),
  }));
}

async function estimatedRows(connection: RemoteConnection, from: string, signal: AbortSignal): Promise<number> {
  await connection.query(signal, 'SAVEPOINT estimate');
  try {
    const { rows } = await connection.query(signal, `EXPLAIN SELECT * FROM ${from}`);
    await connection.query(signal, 'RELEASE estimate');
    return Number(/\(cost=\S+ rows=(\d+)/.exec(rows[0]?.[0] ?? '')?.[1] ?? GUESSED_ROWS);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    await connection.query(signal, 'ROLLBACK TO estimate');
    return GUESSED_ROWS;
  }
}

function named(columns: readonly RemoteColumn[], name: string, source: string): RemoteColumn {
  const alike = columns.filter((column) => column.name.toLowerCase() === name.toLowerCase());
  const found = alike.length === 1 ? alike[0] : alike.find((column) => column.name === name);
  if (!found) throw new SqlError('42703', `column "${name}" does not exist in ${source}`);
  return found;
}

function matchDeclared(column: ColumnDefinition, columns: readonly RemoteColumn[], source: string): RemoteColumn {
  const remote = named(columns, column.storedAs ?? column.name, source);
  if (canRead(column.type, remote.type)) return remote;
  const types = `${typeName(remote.type)}, which cannot be read as ${typeName(column.type)}`;
  throw new SqlError('42804', `column "${remote.name}" of ${source} is ${types}`);
}

function rangesOf(
  partitioning: Partitioning | undefined,
  columns: readonly RemoteColumn[],
  source: string,
): RemoteSql[] {
  if (!partitioning) return [[]];
  const column = named(
    columns,
    partitioning.column.startsWith('"') ? unquoted(partitioning.column) : partitioning.column,
    source,
  );
  if (!column.isNative)
    throw badOption(`partitionColumn must be a number, a date or a timestamp, but "${column.name}" is none`);
  return rangeConditions(column, partitioning);
}

export const jdbcSource: TableSource = {
  async read({ location, options, columns: declared }, { signal, loads }) {
    if (location !== '') throw badOption('a table takes the option url, and no location');
    const { remote, from, title, partitioning, pushesFilters } = jdbcOptions(options);
    const path = `${remote.host}:${remote.port}/${remote.database}/${title}`;
    const { connection, id: snapshot, isUtf8 } = await remoteSnapshot(remote, loads, signal);
    const found = await remoteColumns(connection, from, signal);
    const pairs = (declared ?? found.map(({ name, type }) => ({ name, type }))).map((column: ColumnDefinition) => ({
      column,
      match: matchDeclared(column, found, path),
    }));
    // In another encoding, bytes order otherwise, and a value of ours may have no spelling.
    const comparable = pairs
      .filter(
        ({ column, match }) => pushesFilters && comparesAlike(column.type, match) && (isUtf8 || !isText(match.type)),
      )
      .map(({ match }) => match.name);
    const ranges = rangesOf(partitioning, found, path);
    const rows = Math.ceil((await estimatedRows(connection, from, signal)) / ranges.length);
    const fileFor = (range: RemoteSql): DataFile => ({
      path,
      size: 0,
      modified: 0,
      partitionValues: [],
      revision: createHash('sha256')
        .update(JSON.stringify([remote.user, remote.searchPath, from, range]))
        .digest('hex'),
      detail: { comparable, snapshot } satisfies RemoteDetail,
      rowGroups: [{ rows, isEstimate: true, bytes: RANGE_BYTES, detail: range, columns: pairs.map(() => ({})) }],
    });
    return {
      title,
      columns: pairs.map(({ column, match }) =>
        match.name === column.name ? column : { ...column, storedAs: match.name },
      ),
      layout: { partitionBy: [] },
      files: ranges.map(fileFor),
      format: { name: 'jdbc', options },
      notices: !snapshot && ranges.length > 1 ? [`${path} cannot share a snapshot, so each range takes its own`] : [],
    };
  },
};
