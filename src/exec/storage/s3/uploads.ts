// Making objects.
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { addressOf, pathOf } from './address.js';
import type { S3Config } from './config.js';
import { failure } from './errors.js';
import { identify, keyIn, pages } from './objects.js';
import { escapedKey, type S3Request, send, type Signal } from './request.js';
import { escapeXml, type XmlElement } from './xml.js';

export interface Upload {
  readonly path: string;
  readonly id: string;
}

/** S3 copies no more than 5 GB in one request. */
const COPY_PART_BYTES = 2 ** 30;
const verb = 'write S3 object';

export async function put(signal: Signal, config: S3Config, path: string, bytes: ArrayBuffer): Promise<void> {
  await send(signal, config, { verb, path, method: 'PUT', body: new Uint8Array(bytes) });
}

export async function beginUpload(signal: Signal, config: S3Config, path: string): Promise<Upload> {
  const request = { verb, path, method: 'POST', query: { uploads: '' }, document: 'InitiateMultipartUploadResult' };
  const id = (await send(signal, config, request)).document?.textOf('UploadId');
  if (!id) throw failure(request, '58030', 'the server gave its upload no id');
  return { path, id };
}

const partRequest = ({ path, id }: Upload, number: number): S3Request => ({
  verb,
  path,
  method: 'PUT',
  query: { partNumber: String(number), uploadId: id },
});

/** Gives the part's ETag. Parts count from 1. */
export async function putPart(signal: Signal, config: S3Config, upload: Upload, number: number, bytes: ArrayBuffer) {
  return (
    (await send(signal, config, { ...partRequest(upload, number), body: new Uint8Array(bytes) })).headers.etag ?? ''
  );
}

export async function finishUpload(
  signal: Signal,
  config: S3Config,
  { path, id }: Upload,
  etags: readonly string[],
  size: number,
) {
  const parts = etags.map((etag, i) => `<Part><PartNumber>${i + 1}</PartNumber><ETag>${escapeXml(etag)}</ETag></Part>`);
  const body = Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`);
  const request = { verb, path, method: 'POST', query: { uploadId: id }, body, accepts: [404] };
  const { status } = await send(signal, config, { ...request, document: 'CompleteMultipartUploadResult' });
  // It is gone, too, when an attempt succeeded and its answer was lost.
  if (status === 404 && (await identify(signal, config, path))?.size !== size) {
    throw failure(request, '58030', 'its upload is gone');
  }
}

export async function abortUpload(signal: Signal, config: S3Config, { path, id }: Upload): Promise<void> {
  await send(signal, config, { verb, path, method: 'DELETE', query: { uploadId: id }, accepts: [404] });
}

/** Aborts the unfinished uploads, such as those of a killed process, whose paths begin with `prefix`. */
export async function abortUploads(signal: Signal, config: S3Config, prefix: string): Promise<void> {
  const { bucket, key } = addressOf(prefix);
  const query = { uploads: '', prefix: key };
  const request = {
    verb: 'list the uploads to',
    path: prefix,
    method: 'GET',
    query,
    document: 'ListMultipartUploadsResult',
  };
  const next = (page: XmlElement) => ({
    'key-marker': keyIn(page, page.textOf('NextKeyMarker')),
    'upload-id-marker': page.textOf('NextUploadIdMarker'),
  });
  for await (const page of pages(signal, config, request, next)) {
    for (const entry of page.all('Upload')) {
      const path = pathOf({ bucket, key: keyIn(page, entry.textOf('Key')) });
      if (path.startsWith(prefix)) await abortUpload(signal, config, { path, id: entry.textOf('UploadId') ?? '' });
    }
  }
}

export async function copy(signal: Signal, config: S3Config, from: FileIdentity, path: string): Promise<void> {
  const { bucket, key } = addressOf(from.path);
  const source = { 'x-amz-copy-source': `/${bucket}/${escapedKey(key)}` };
  if (from.size <= COPY_PART_BYTES) {
    return void (await send(signal, config, {
      verb,
      path,
      method: 'PUT',
      headers: source,
      document: 'CopyObjectResult',
    }));
  }
  const upload = await beginUpload(signal, config, path);
  try {
    const etags: string[] = [];
    for (let start = 0; start < from.size; start += COPY_PART_BYTES) {
      const range = `bytes=${start}-${Math.min(start + COPY_PART_BYTES, from.size) - 1}`;
      const headers = { ...source, 'x-amz-copy-source-range': range };
      const request = { ...partRequest(upload, etags.length + 1), headers, document: 'CopyPartResult' };
      etags.push((await send(signal, config, request)).document?.textOf('ETag') ?? '');
    }
    await finishUpload(signal, config, upload, etags, from.size);
  } catch (error) {
    await abortUpload(undefined, config, upload).catch(() => undefined);
    throw error;
  }
}
