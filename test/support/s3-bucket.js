// What one bucket of the tests' S3 server does with a request that has been let in.
import { createHash, randomUUID } from 'node:crypto';
import { uriDecode } from './s3-signature.js';

const MIN_PART_BYTES = 5 << 20;

const md5 = (bytes, encoding = 'hex') => createHash('md5').update(bytes).digest(encoding);
const escape = (text) =>
  String(text).replace(/[<>&"]/g, (mark) => `&${{ '<': 'lt', '>': 'gt', '&': 'amp', '"': 'quot' }[mark]};`);
const unescape = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const textsOf = (body, name) =>
  [...String(body).matchAll(new RegExp(`<${name}>([^<]*)</`, 'g'))].map(([, text]) => unescape(text));
const asInUrl = (key) => encodeURIComponent(key).replaceAll('%2F', '/').replaceAll('%20', '+');
const inByteOrder = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** An array stands for an element that is repeated. */
const xml = (fields) =>
  Object.entries(fields)
    .flatMap(([name, value]) =>
      [value ?? []].flat().map((one) => `<${name}>${typeof one === 'object' ? xml(one) : escape(one)}</${name}>`),
    )
    .join('');

const document = (fields) => ({ status: 200, body: `<?xml version="1.0" encoding="UTF-8"?>\n${xml(fields)}` });

export const refusal = (status, Code, Message = Code, headers = {}) => ({
  ...document({ Error: { Code, Message } }),
  status,
  headers,
});

export class Bucket {
  objects = new Map();
  uploads = new Map();

  constructor({ isPublic = false, region = 'us-east-1', pageSize = 5 } = {}) {
    Object.assign(this, { isPublic, region, pageSize });
  }

  put(key, data, etag = `"${md5(data)}"`) {
    const object = { data: Buffer.from(data), etag, time: new Date(Math.floor(Date.now() / 1000) * 1000) };
    this.objects.set(key, object);
    return object;
  }

  keys(prefix = '') {
    return [...this.objects.keys()].filter((key) => key.startsWith(prefix)).sort(inByteOrder);
  }

  answer(request) {
    const { method, key, query } = request;
    if (key === '' && method === 'POST' && query.has('delete')) return this.removeMany(request);
    if (key === '') return query.has('uploads') ? this.listUploads(request) : this.list(request);
    if (query.has('uploads')) return this.beginUpload(request);
    if (query.has('uploadId')) return this.continueUpload(request);
    if (method === 'PUT') return this.write(request);
    if (method !== 'DELETE') return this.read(request);
    this.objects.delete(key);
    return { status: 204 };
  }

  read({ key, headers: { range, 'if-match': wanted } }) {
    if (!this.objects.has(key)) return refusal(404, 'NoSuchKey');
    const { data, etag, time } = this.objects.get(key);
    if (wanted && wanted !== etag) return refusal(412, 'PreconditionFailed');
    const headers = { etag, 'last-modified': time.toUTCString() };
    if (!range) return { status: 200, headers, body: data };
    const [first, last] = /^bytes=(\d+)-(\d+)$/.exec(range).slice(1).map(Number);
    if (first >= data.length) return refusal(416, 'InvalidRange');
    const body = data.subarray(first, last + 1);
    headers['content-range'] = `bytes ${first}-${first + body.length - 1}/${data.length}`;
    return { status: 206, headers, body };
  }

  write({ key, body, headers: { 'x-amz-copy-source': source } }) {
    if (!source) return { status: 200, headers: { etag: this.put(key, body).etag } };
    const original = this.objects.get(uriDecode(source).replace(/^\/[^/]+\//, ''));
    return original
      ? document({ CopyObjectResult: { ETag: this.put(key, original.data).etag } })
      : refusal(404, 'NoSuchKey');
  }

  removeMany({ body, headers }) {
    if (headers['content-md5'] !== md5(body, 'base64')) return refusal(400, 'InvalidDigest');
    const keys = textsOf(body, 'Key');
    if (keys.length > 1000) return refusal(400, 'MalformedXML');
    for (const key of keys) this.objects.delete(key);
    return document({ DeleteResult: {} });
  }

  list({ query }) {
    if (query.get('list-type') !== '2' || query.get('encoding-type') !== 'url') return refusal(400, 'InvalidArgument');
    const prefix = query.get('prefix') ?? '';
    const endOf = (key) => (query.has('delimiter') && key.indexOf('/', prefix.length) + 1) || undefined;
    const after = Buffer.from(query.get('continuation-token') ?? '', 'base64').toString();
    const names = [...new Set(this.keys(prefix).map((key) => key.slice(0, endOf(key))))].filter(
      (name) => inByteOrder(name, after) > 0,
    );
    const page = names.slice(0, Math.min(this.pageSize, Number(query.get('max-keys') ?? Infinity)));
    const IsTruncated = page.length < names.length;
    const describe = (key) => {
      const { data, etag, time } = this.objects.get(key);
      return { Key: asInUrl(key), LastModified: time.toISOString(), ETag: etag, Size: data.length };
    };
    return document({
      ListBucketResult: {
        IsTruncated,
        NextContinuationToken: IsTruncated ? Buffer.from(page.at(-1)).toString('base64') : undefined,
        Contents: page.filter((name) => !endOf(name)).map(describe),
        CommonPrefixes: page.filter(endOf).map((name) => ({ Prefix: asInUrl(name) })),
        EncodingType: 'url',
      },
    });
  }

  listUploads({ query }) {
    const after = `${query.get('key-marker') ?? ''}\0${query.get('upload-id-marker') ?? ''}`;
    const all = [...this.uploads]
      .map(([id, { key }]) => `${key}\0${id}`)
      .filter((name) => name.startsWith(query.get('prefix') ?? '') && name > after)
      .sort();
    const page = all
      .slice(0, this.pageSize)
      .map((name) => name.split('\0'))
      .map(([key, id]) => ({ Key: asInUrl(key), UploadId: id }));
    const markers = { NextKeyMarker: page.at(-1)?.Key, NextUploadIdMarker: page.at(-1)?.UploadId };
    return document({
      ListMultipartUploadsResult: {
        IsTruncated: page.length < all.length,
        ...markers,
        Upload: page,
        EncodingType: 'url',
      },
    });
  }

  beginUpload({ key }) {
    const UploadId = `${randomUUID()}+/=`;
    this.uploads.set(UploadId, { key, parts: new Map() });
    return document({ InitiateMultipartUploadResult: { UploadId } });
  }

  continueUpload({ method, key, query, body }) {
    const id = query.get('uploadId');
    const upload = this.uploads.get(id);
    if (upload?.key !== key) return refusal(404, 'NoSuchUpload');
    if (method === 'PUT') {
      const part = { data: body, etag: `"${md5(body)}"` };
      upload.parts.set(query.get('partNumber'), part);
      return { status: 200, headers: { etag: part.etag } };
    }
    if (method === 'POST') {
      const parts = textsOf(body, 'PartNumber').map((number) => upload.parts.get(number));
      const etags = textsOf(body, 'ETag');
      if (parts.some((part, i) => part?.etag !== etags[i])) return refusal(400, 'InvalidPart');
      if (parts.slice(0, -1).some(({ data }) => data.length < MIN_PART_BYTES)) return refusal(400, 'EntityTooSmall');
      this.put(key, Buffer.concat(parts.map(({ data }) => data)), `"${md5(etags.join())}-${parts.length}"`);
    }
    this.uploads.delete(id);
    return method === 'POST' ? document({ CompleteMultipartUploadResult: { Key: key } }) : { status: 204 };
  }
}
