// Finding and reading objects.
import { createHash } from 'node:crypto';
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { type ByteRange, changedFile } from '../store.js';
import { addressOf, pathOf } from './address.js';
import type { S3Config } from './config.js';
import { failure } from './errors.js';
import { type S3Request, send, type Signal } from './request.js';
import type { XmlElement } from './xml.js';

/**
 * S3's times are whole seconds, in which an object can be replaced by another of its size. So the part below a second
 * is taken from the ETag, and whatever knows a file by its size and time tells the two apart.
 */
function identityOf(path: string, size: number, time = '', etag = ''): FileIdentity {
  const seconds = Math.floor((Date.parse(time) || 0) / 1000);
  const fraction = createHash('sha256').update(bare(etag)).digest().readUInt32BE() / 2 ** 32;
  return { path, size, modified: seconds * 1000 + fraction * 999, ...(etag && { etag }) };
}

const bare = (etag: string): string => etag.replace(/^W\/|"/g, '');

/** Undefined when there is no such object. */
export async function identify(signal: Signal, config: S3Config, path: string): Promise<FileIdentity | undefined> {
  const request = { verb: 'read S3 object', path, method: 'HEAD', accepts: [404, 301, 307, 400, 401, 403] };
  const { status, headers } = await send(signal, config, request);
  if (status === 404) return undefined;
  if (status < 300) return identityOf(path, Number(headers['content-length']), headers['last-modified'], headers.etag);
  // The answer to a HEAD has no body to give the reason.
  await send(signal, config, { ...request, method: 'GET', headers: { Range: 'bytes=0-0' }, accepts: [], maxBytes: 1 });
  throw failure(request, '58030', `HTTP ${status}`);
}

/** A `modified` of 0 stands for any time. */
export async function read(
  signal: Signal,
  config: S3Config,
  file: FileIdentity,
  range: ByteRange,
): Promise<ArrayBuffer> {
  const { path, etag } = file;
  const { position, bytes } = range;
  const wanted = `${position}-${position + bytes - 1}`;
  const conditions = { Range: `bytes=${wanted}`, ...(etag && { 'If-Match': etag }) };
  const request = { verb: 'read S3 object', path, method: 'GET', headers: conditions, accepts: [416], maxBytes: bytes };
  const { status, headers, body } = await send(signal, config, request);
  if (status === 416) throw changedFile(path);
  const [, given = `0-${(body?.length ?? 0) - 1}`, size = body?.length] =
    /^bytes (\d+-\d+)\/(\d+)$/.exec(headers['content-range'] ?? '') ?? [];
  if (status !== 206 && bytes < file.size) throw failure(request, '58030', 'the server does not serve ranges');
  // Not every server heeds If-Match.
  const found = identityOf(path, Number(size), headers['last-modified'], headers.etag);
  const isSame = etag
    ? bare(etag) === bare(found.etag ?? etag)
    : file.modified === 0 || file.modified === found.modified;
  if (!isSame || found.size !== file.size) throw changedFile(path);
  if (given !== wanted || body?.length !== bytes) throw failure(request, '58030', 'the server sent another range');
  return body.buffer;
}

interface Listing {
  readonly files: FileIdentity[];
  /** Paths with no slash at the end. Only for a listing of one level. */
  readonly folders: string[];
}

interface ListOptions {
  readonly oneLevel?: boolean;
  /** Stops at about this many. */
  readonly limit?: number;
}

/** XML cannot hold every character of a key, so keys are asked for in a URL's form. */
export function keyIn(page: XmlElement, text = ''): string {
  return page.textOf('EncodingType') === 'url' ? decodeURIComponent(text.replaceAll('+', ' ')) : text;
}

/** The pages of a listing. `next` gives the query that leads from a page to the one after it. */
export async function* pages(
  signal: Signal,
  config: S3Config,
  request: S3Request,
  next: (page: XmlElement) => S3Request['query'],
): AsyncGenerator<XmlElement> {
  for (let markers: S3Request['query'] = {}; ;) {
    const query = { ...request.query, ...markers, 'encoding-type': 'url' };
    const page = (await send(signal, config, { ...request, toBucket: true, query })).document!;
    yield page;
    if (page.textOf('IsTruncated') !== 'true') return;
    const before = JSON.stringify(markers);
    markers = next(page);
    if ([before, '{}'].includes(JSON.stringify(markers))) throw failure(request, '58030', 'its pages do not go on');
  }
}

/** The objects whose paths begin with `prefix`, which has a slash after the bucket. Folders' markers are among them. */
export async function list(
  signal: Signal,
  config: S3Config,
  prefix: string,
  options: ListOptions = {},
): Promise<Listing> {
  const { bucket, key } = addressOf(prefix);
  const query = {
    'list-type': '2',
    prefix: key,
    delimiter: options.oneLevel ? '/' : undefined,
    'max-keys': options.limit?.toString(),
  };
  const request = { verb: 'list', path: prefix, method: 'GET', query, document: 'ListBucketResult' };
  const next = (page: XmlElement) => ({ 'continuation-token': page.textOf('NextContinuationToken') });
  const { files, folders }: Listing = { files: [], folders: [] };
  for await (const page of pages(signal, config, request, next)) {
    const pathIn = (entry: XmlElement, name: string) => pathOf({ bucket, key: keyIn(page, entry.textOf(name)) });
    for (const entry of page.all('Contents')) {
      const size = Number(entry.textOf('Size'));
      files.push(identityOf(pathIn(entry, 'Key'), size, entry.textOf('LastModified'), entry.textOf('ETag')));
    }
    for (const entry of page.all('CommonPrefixes')) folders.push(pathIn(entry, 'Prefix').slice(0, -1));
    if (files.length + folders.length >= (options.limit ?? Infinity)) break;
  }
  return { files, folders };
}
