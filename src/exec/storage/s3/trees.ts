// Removing and moving many objects, which is all that a folder is to S3.
import { createHash } from 'node:crypto';
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { addressOf, pathOf } from './address.js';
import type { S3Config } from './config.js';
import { failure } from './errors.js';
import { identify, list } from './objects.js';
import { send, type Signal } from './request.js';
import { abortUploads, copy } from './uploads.js';
import { escapeXml } from './xml.js';

const KEYS_PER_REQUEST = 1000;
const COPIES_AT_ONCE = 8;
const verb = 'remove S3 object';

const fitsXml = (path: string): boolean => !/[\p{Cc}\ufffe\uffff]/u.test(path);

/** Objects of one bucket. One that is not there counts as removed. */
export async function remove(signal: Signal, config: S3Config, paths: readonly string[]): Promise<void> {
  const together = paths.length > 1 ? paths.filter(fitsXml) : [];
  const alone = paths.length > 1 ? paths.filter((path) => !fitsXml(path)) : [...paths];
  for (let start = 0; start < together.length; start += KEYS_PER_REQUEST) {
    const some = together.slice(start, start + KEYS_PER_REQUEST);
    const objects = some.map((path) => `<Object><Key>${escapeXml(addressOf(path).key)}</Key></Object>`);
    const body = Buffer.from(`<Delete><Quiet>true</Quiet>${objects.join('')}</Delete>`);
    const headers = { 'Content-MD5': createHash('md5').update(body).digest('base64') };
    const request = { verb, path: some[0], method: 'POST', toBucket: true, query: { delete: '' }, headers, body };
    const { document } = await send(signal, config, { ...request, document: 'DeleteResult', accepts: [501] });
    // What failed is tried alone, which retries it or gives its reason. So is all, where a server lacks this request.
    const { bucket } = addressOf(some[0]);
    alone.push(...(document?.all('Error').map((entry) => pathOf({ bucket, key: entry.textOf('Key') ?? '' })) ?? some));
  }
  for (const path of alone) await send(signal, config, { verb, path, method: 'DELETE', accepts: [404] });
}

/** The object of that name, and those under it. */
async function treeAt(signal: Signal, config: S3Config, path: string): Promise<FileIdentity[]> {
  const [own, { files }] = await Promise.all([
    addressOf(path).key ? identify(signal, config, path) : undefined,
    list(signal, config, `${path}/`),
  ]);
  return own ? [own, ...files] : files;
}

export async function removeTree(signal: Signal, config: S3Config, path: string): Promise<void> {
  // Listing uploads is a permission of its own, and their parts are no reason to keep the objects.
  await abortUploads(signal, config, `${path}/`).catch(() => undefined);
  await remove(
    signal,
    config,
    (await treeAt(signal, config, path)).map((file) => file.path),
  );
}

export async function move(signal: Signal, config: S3Config, from: string, to: string): Promise<void> {
  if (from === to) return;
  const files = await treeAt(signal, config, from);
  if (files.length === 0) throw failure({ verb: 'move S3 object', path: from }, '58P01', 'no such object');
  const queue = files.values();
  const copyOn = async (): Promise<void> => {
    for (const file of queue) await copy(signal, config, file, to + file.path.slice(from.length));
  };
  // All have ended before a failure is told, so that nothing arrives after the caller has cleaned up.
  for (const outcome of await Promise.allSettled(Array.from({ length: COPIES_AT_ONCE }, copyOn))) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
  await remove(
    signal,
    config,
    files.map((file) => file.path),
  );
}
