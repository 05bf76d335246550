// The file by which a data directory remembers that its warehouse is on S3.
import { randomBytes } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createFile, move, removeTree } from '../../../../exec/storage/index.js';

export const LINK_FILE = 'warehouse.json';

export interface WarehouseLink {
  /** As `spark.sql.warehouse.dir` gave it. */
  readonly location: string;
  /** The folder under the location that is this data directory's. */
  readonly id: string;
  /** Of the link's file. A move within a file system keeps it, and a copy has another. */
  readonly fingerprint: string;
}

export function readLink(dataDirectory: string): WarehouseLink | undefined {
  const path = join(dataDirectory, LINK_FILE);
  const status = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!status) return undefined;
  const { location, id } = JSON.parse(readFileSync(path, 'utf8'));
  if (!/^s3:\/\/./.test(location) || !/^[\da-f]{16}$/.test(id)) throw new Error('it is damaged');
  return { location, id, fingerprint: `${status.ino}-${status.birthtimeNs}` };
}

export function writeLink(dataDirectory: string, location: string): void {
  const path = join(dataDirectory, LINK_FILE);
  const draft = `${path}.new`;
  removeTree(draft);
  const file = createFile(draft);
  file.write(Buffer.from(`${JSON.stringify({ location, id: randomBytes(8).toString('hex') })}\n`));
  file.finish();
  move(draft, path);
}
