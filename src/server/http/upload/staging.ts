// Puts a request's body in the warehouse, where executors can read it, for as long as it takes to load it.
import type { IncomingMessage } from 'node:http';
import { addAbortSignal, PassThrough } from 'node:stream';
import { joinPath } from '../../../exec/storage/paths.js';
import type { Database } from '../../session/database.js';
import { HttpError } from '../errors.js';

export interface Staging {
  readonly warehouse: Database['warehouse'];
  readonly maxBytes: number;
  readonly signal: AbortSignal;
}

function checkSize(bytes: number, maxBytes: number): void {
  if (bytes <= maxBytes) return;
  const hint = "The limit is the server's http_max_upload_size.";
  throw new HttpError(413, '54000', `the file is over the limit of ${maxBytes} bytes`, hint);
}

async function receive(body: IncomingMessage, path: string, { warehouse, maxBytes, signal }: Staging): Promise<void> {
  async function* limited(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const piece of pieces) {
      checkSize((bytes += piece.length), maxBytes);
      yield piece;
    }
    if (bytes === 0) throw new HttpError(400, '22023', 'the body is empty: it must be the file itself');
  }
  try {
    // A loop that fails destroys its source, and the connection is still needed for the error.
    await warehouse.put(path, limited(addAbortSignal(signal, body.pipe(new PassThrough()))), signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    body.unpipe().resume();
  }
}

export async function withStagedFile<Result>(
  body: IncomingMessage,
  staging: Staging,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  checkSize(Number(body.headers['content-length'] ?? 0), staging.maxBytes);
  const directory = staging.warehouse.newTransientDirectory();
  const path = joinPath(directory, 'upload');
  try {
    await receive(body, path, staging);
    return await use(path);
  } finally {
    staging.warehouse.removeWrite(directory);
  }
}
