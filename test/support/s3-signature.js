// Signature Version 4 as a server works it out, from the bytes that arrived. It shares no code with the client.
import { createHash, createHmac } from 'node:crypto';

export const sha256 = (data) => createHash('sha256').update(data).digest('hex');

const uriEncode = (text) =>
  [...Buffer.from(text)]
    .map((byte) => {
      const character = String.fromCharCode(byte);
      return /[A-Za-z0-9._~-]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
    })
    .join('');

/** S3 reads a plus sign as a space, in a path too. */
export const uriDecode = (text) => decodeURIComponent(text.replaceAll('+', ' '));

export function parseAuthorization(header) {
  const match = /^AWS4-HMAC-SHA256 Credential=([^/]+)\/([^,]+), ?SignedHeaders=([^,]+), ?Signature=(\w+)$/.exec(header);
  return match && { accessKey: match[1], scope: match[2], signedHeaders: match[3].split(';'), signature: match[4] };
}

export function signatureOf({ method, url, headers }, { scope, signedHeaders }, secretKey) {
  const [path, search = ''] = url.split('?');
  const query = search
    .split('&')
    .filter(Boolean)
    .map((pair) => [...pair.split('='), ''].slice(0, 2).map((part) => uriEncode(uriDecode(part))))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const canonical = [
    method,
    uriDecode(path).split('/').map(uriEncode).join('/'),
    query.map((pair) => pair.join('=')).join('&'),
    ...signedHeaders.map((name) => `${name}:${headers[name]?.trim()}`),
    '',
    signedHeaders.join(';'),
    headers['x-amz-content-sha256'],
  ].join('\n');
  const signed = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256(canonical)].join('\n');
  const hmac = (key, text) => createHmac('sha256', key).update(text).digest();
  return [...scope.split('/'), signed].reduce(hmac, `AWS4${secretKey}`).toString('hex');
}
