// Reads one range of a remote table. server/session/storage/sources/jdbc.ts plans the ranges.
import { quoteName } from '../../../catalog/identifiers.js';
import {
  joined,
  type RemoteDetail,
  remoteFilters,
  type RemoteSql,
} from '../../../planner/physical/scans/remote-filters.js';
import { bridgeTo, type Pending } from '../../storage/bridge.js';
import type { ReadRequest, ScanFormat } from '../format.js';
import { valuePieces } from '../value-pieces.js';
import type { TextRow } from './connection.js';
import type * as Cursors from './cursors.js';
import { type JdbcOptions, jdbcOptions } from './options.js';
import { columnParser } from './types.js';

const cursors = bridgeTo<typeof Cursors>(new URL('./cursors.js', import.meta.url));

const FIRST_FETCH_ROWS = 16;
const MAX_FETCH_ROWS = 4096;
const FETCH_CHARACTERS = 4 << 20;

let lastCursorId = 0;

function queryFor({ columns, filters, file }: ReadRequest, from: string, range: RemoteSql): Cursors.RemoteQuery {
  const detail = file.detail as RemoteDetail;
  const conditions = [range, ...remoteFilters(filters, columns, detail).map(({ sql }) => sql)];
  const values: string[] = [];
  const where = joined(
    conditions.filter((sql) => sql.length > 0),
    ' AND ',
  )
    .map((part) => (typeof part === 'string' ? part : `$${values.push(part.text)}::${part.type}`))
    .join('');
  const list = columns.map(({ name }) => quoteName(name)).join(', ') || '1';
  return { text: `SELECT ${list} FROM ${from}${where && ' WHERE '}${where}`, values, snapshot: detail.snapshot };
}

/** Grows while the rows are narrow, so that wide ones never come by the thousand. */
function nextFetchSize(rows: readonly TextRow[]): number {
  let characters = 1;
  for (const row of rows) for (const text of row) characters += text?.length ?? 0;
  return Math.min(Math.ceil((FETCH_CHARACTERS * rows.length) / characters), rows.length * 8, MAX_FETCH_ROWS);
}

/** One remote query. The next rows are on their way while these are used. */
class RemoteRows {
  private readonly id = ++lastCursorId;
  private pending?: Pending<TextRow[]>;

  *read({ remote, fetchSize }: JdbcOptions, query: Cursors.RemoteQuery): Generator<TextRow[]> {
    cursors.open(this.id, remote, query).wait();
    let asked = fetchSize || FIRST_FETCH_ROWS;
    this.pending = cursors.fetch(this.id, asked);
    for (;;) {
      const rows = this.pending.wait();
      if (rows.length < asked) {
        this.close();
        if (rows.length > 0) yield rows;
        return;
      }
      asked = fetchSize || nextFetchSize(rows);
      this.pending = cursors.fetch(this.id, asked);
      yield rows;
    }
  }

  close(): void {
    this.pending?.abandon();
    cursors.close(this.id);
  }
}

export const jdbc: ScanFormat = {
  open(scope, request) {
    const options = jdbcOptions(request.options);
    const parsers = request.columns.map((column, place) => columnParser(column, place, request.file.path));
    const pieceOf = valuePieces(scope, request);
    let reading: RemoteRows | undefined;
    return {
      *pieces(_, range) {
        reading?.close();
        reading = new RemoteRows();
        for (const rows of reading.read(options, queryFor(request, options.from, range as RemoteSql))) {
          yield pieceOf(
            parsers.map((parse) => parse(rows)),
            rows.length,
          );
        }
      },
      close: () => reading?.close(),
    };
  },
};
