// Puts a request's body in a scratch file, for as long as it takes to load it.
import { randomUUID } from 'node:crypto';
import { mkdir, open, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { HttpError } from '../errors.js';

export interface Staging {
  readonly directory: string;
  readonly maxBytes: number;
  readonly signal: AbortSignal;
}

function checkSize(bytes: number, maxBytes: number): void {
  if (bytes <= maxBytes) return;
  const hint = "The limit is the server's http_max_upload_size.";
  throw new HttpError(413, '54000', `the file is over the limit of ${maxBytes} bytes`, hint);
}

async function receive(body: IncomingMessage, path: string, { maxBytes, signal }: Staging): Promise<void> {
  async function* limited(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const piece of pieces) {
      checkSize((bytes += piece.length), maxBytes);
      yield piece;
    }
    if (bytes === 0) throw new HttpError(400, '22023', 'the body is empty: it must be the file itself');
  }
  const file = await open(path, 'wx', 0o600);
  try {
    // A failed pipeline destroys its source, and the connection is still needed for the error.
    await pipeline(body.pipe(new PassThrough()), limited, file.createWriteStream(), { signal });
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
  await mkdir(staging.directory, { recursive: true });
  const path = join(staging.directory, randomUUID());
  try {
    await receive(body, path, staging);
    return await use(path);
  } finally {
    await rm(path, { force: true });
  }
}
