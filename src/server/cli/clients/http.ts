import type { IncomingMessage } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { type ErrorData, SqlError } from '../../../catalog/errors.js';
import { quoteElement } from '../../../catalog/types/nested/array-text.js';
import { type Json, parseAnyJson } from '../../../catalog/types/json/parser.js';
import { typeFromText } from '../../../catalog/types/names.js';
import { type SqlType, travelsAsJson } from '../../../catalog/types/type.js';
import type { TextRow } from '../../encoding/text-rows.js';
import type { Credentials, ResultColumn, ResultSink, SqlClient } from './client.js';
import { HttpSession } from './http-session.js';

const POLL_MILLISECONDS = 400;
const NO_SUCH_SESSION = '08003';

interface Head {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
}

interface Tail {
  readonly command: string;
  readonly notices?: readonly { readonly severity: string; readonly message: string }[];
}

/** Back to PostgreSQL's text. Numbers keep theirs, which JSON.parse would not do: 1.50 stays 1.50. */
function textOf(json: Json, type: SqlType): string | null {
  if (json.kind === 'null') return null;
  if (travelsAsJson(type) || type.kind === 'json' || type.kind === 'jsonb') return json.text;
  if (json.kind === 'array' && type.kind === 'array') {
    const quote = type.element.kind === 'array' ? String : quoteElement;
    const items = json.items.map((item) => textOf(item, type.element));
    return `{${items.map((item) => (item === null ? 'NULL' : quote(item))).join(',')}}`;
  }
  return json.kind === 'string' ? json.value : json.kind === 'boolean' ? json.text[0] : json.text;
}

function parseRow(line: string, columns: readonly ResultColumn[]): TextRow {
  const row = parseAnyJson(line.replace(/,$/, ''));
  return row.kind === 'array' ? row.items.map((item, index) => textOf(item, columns[index].type)) : [];
}

/** Uses 'data' events: an iterator over the stream would drop the error line when the connection breaks after it. */
async function* lineBatches(response: IncomingMessage): AsyncGenerator<string[]> {
  const lines: string[] = [];
  let partial = '';
  let wake = () => {};
  response.setEncoding('utf8').on('data', (text: string) => {
    const pieces = text.split('\n');
    pieces[0] = partial + pieces[0];
    partial = pieces.pop() ?? '';
    for (const piece of pieces) lines.push(piece);
    wake();
  });
  response.on('error', () => {}).on('close', () => wake());
  while (lines.length > 0 || !response.destroyed) {
    if (lines.length === 0) await new Promise<void>((resolve) => (wake = resolve));
    response.pause();
    yield lines.splice(0);
    response.resume();
  }
}

/** The server puts the columns, each row and the ending on lines of their own. */
async function readResult(response: IncomingMessage, sink: ResultSink): Promise<string> {
  let columns: ResultColumn[] = [];
  for await (const lines of lineBatches(response)) {
    if (lines[0]?.startsWith('{"columns"')) {
      const head = JSON.parse(`${lines[0]}]}`) as Head;
      columns = head.columns.map(({ name, type }) => ({ name, type: typeFromText(type) }));
      if (columns.length > 0) sink.columns(columns);
    }
    const rows = lines.filter((line) => line.startsWith('[')).map((line) => parseRow(line, columns));
    if (rows.length > 0) await sink.rows(rows);
    const last = lines.at(-1) ?? '';
    if (last.startsWith('{"error":{')) throw SqlError.fromData((JSON.parse(last) as { error: ErrorData }).error);
    if (!last.startsWith('],')) continue;
    const { command, notices = [] } = JSON.parse(`{${last.slice(2)}`) as Tail;
    for (const { severity, message } of notices) sink.notice(severity, message);
    return command;
  }
  throw new Error(`the answer (HTTP status ${response.statusCode}) ended before a whole result`);
}

/** Rejects when `signal` aborts, or when the server does not answer. */
async function pollProgress(session: HttpSession, sink: ResultSink, signal: AbortSignal): Promise<void> {
  while (sink.progress) {
    await setTimeout(POLL_MILLISECONDS, undefined, { signal });
    const progress = await session.progress(signal);
    if (progress && !signal.aborted) sink.progress(progress);
  }
}

export function httpClient(url: URL, credentials: Credentials): SqlClient {
  const session = new HttpSession(url, credentials);
  return {
    async run(sql, sink, signal) {
      const polling = new AbortController();
      pollProgress(session, sink, polling.signal).catch(() => undefined);
      try {
        return await readResult(await session.query(sql, signal), sink);
      } catch (error) {
        signal.throwIfAborted();
        if (!(error instanceof SqlError) || error.code !== NO_SUCH_SESSION) throw error;
        throw new Error('the server has ended the session', { cause: error });
      } finally {
        polling.abort();
      }
    },
    close: () => session.close(),
  };
}
