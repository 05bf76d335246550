import type { Environment } from '../../../catalog/functions/definition.js';
import { widthOf } from '../../../catalog/types/storage.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { viewsOf, writeVector } from '../../../exec/memory/values.js';

/** Address 0 means that a vector has no validity. */
const FIRST_ADDRESS = 8;
/** What a vector may lose to alignment. */
const SLACK_BYTES = 8;

/** Text, integers and booleans are written the same in any. */
export const PLAIN_ENVIRONMENT: Environment = { timeZone: 'UTC', now: 0n, user: '', database: '', schema: null };

/** For rows that the server makes itself, of flat types. What a row leaves out is NULL. */
export function chunkOf(types: readonly SqlType[], rows: readonly (readonly (Value | undefined)[])[]): ResultChunk {
  let size = types.reduce((sum, type) => sum + (widthOf(type) + 1) * rows.length + SLACK_BYTES, FIRST_ADDRESS);
  for (const row of rows) for (const value of row) if (typeof value === 'string') size += Buffer.byteLength(value);
  const views = viewsOf(new ArrayBuffer(Math.ceil(size / 8) * 8));
  let end = FIRST_ADDRESS;
  const allocate = (bytes: number): number => (end += bytes) - bytes;
  const vectors = types.map((type, column) =>
    writeVector(
      views,
      rows.map((row) => row[column] ?? null),
      { type, nullable: true },
      allocate,
    ),
  );
  return new ResultChunk(views, types, vectors, rows.length);
}
