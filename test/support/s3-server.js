// An S3 server in memory. It checks signatures, keeps a log of requests, and fails when it is told to.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Bucket, refusal } from './s3-bucket.js';
import { parseAuthorization, sha256, signatureOf, uriDecode } from './s3-signature.js';

export const KEYS = { accessKey: 'TESTKEYID', secretKey: 'test/Secret+Key', sessionToken: 'test-session-token' };

function denial(request, bucket) {
  const { headers, method, body } = request;
  if (!headers.authorization)
    return bucket.isPublic && /GET|HEAD/.test(method) ? undefined : refusal(403, 'AccessDenied');
  const claim = parseAuthorization(headers.authorization);
  if (claim?.accessKey !== KEYS.accessKey) return refusal(403, 'InvalidAccessKeyId');
  if (claim.scope !== `${headers['x-amz-date']?.slice(0, 8)}/${bucket.region}/s3/aws4_request`) {
    return refusal(400, 'AuthorizationHeaderMalformed', 'wrong region', { 'x-amz-bucket-region': bucket.region });
  }
  const token = headers['x-amz-security-token'];
  if (token && token !== KEYS.sessionToken) return refusal(400, 'InvalidToken', `The token ${token} is not valid.`);
  const mustBeSigned = Object.keys(headers).filter((name) => name === 'host' || name.startsWith('x-amz-'));
  if (!mustBeSigned.every((name) => claim.signedHeaders.includes(name))) return refusal(403, 'AccessDenied');
  if (claim.signature !== signatureOf(request, claim, KEYS.secretKey)) return refusal(403, 'SignatureDoesNotMatch');
  return headers['x-amz-content-sha256'] === sha256(body) ? undefined : refusal(400, 'XAmzContentSHA256Mismatch');
}

export function respond(response, { status, headers, body = '' }) {
  response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body);
}

/** Each takes the response, and a function that does what was asked and gives the true answer. */
export const FAULTS = {
  internalError: (response) => respond(response, refusal(500, 'InternalError')),
  slowDown: (response) => respond(response, refusal(503, 'SlowDown')),
  denied: (response) => respond(response, refusal(403, 'AccessDenied')),
  errorInSuccess: (response) => respond(response, refusal(200, 'InternalError')),
  hangUp: (response) => response.destroy(),
  silence() {},
  loseAnswer(response, answer) {
    answer();
    response.destroy();
  },
  cutBody(response, answer) {
    const { status, headers, body = '' } = answer();
    response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) });
    response.write(Buffer.from(body).subarray(0, body.length >> 1), () => response.destroy());
  },
};

export async function startS3Server(host = '127.0.0.1') {
  const buckets = new Map();
  const requests = [];
  let faults = [];

  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { method, url, headers } = incoming;
    const [path, search] = url.split('?');
    const [, name, ...steps] = uriDecode(path).split('/');
    const entry = { method, url, headers, key: steps.join('/'), query: new URLSearchParams(search), isOpen: true };
    entry.address = incoming.socket.remoteAddress;
    requests.push(entry);
    response.on('close', () => (entry.isOpen = false));
    const request = { ...entry, body };
    const bucket = buckets.get(name);
    const answer = () => (bucket ? (denial(request, bucket) ?? bucket.answer(request)) : refusal(404, 'NoSuchBucket'));
    const fault = faults.find(({ when, times }) => times > 0 && when(entry));
    if (!fault) return respond(response, answer());
    fault.times--;
    fault.act(response, answer);
  });
  await once(server.listen(0, host), 'listening');
  const endpoint = `http://${host}:${server.address().port}`;

  return {
    endpoint,
    requests,
    conf: {
      'spark.hadoop.fs.s3a.endpoint': endpoint,
      'spark.hadoop.fs.s3a.access.key': KEYS.accessKey,
      'spark.hadoop.fs.s3a.secret.key': KEYS.secretKey,
      'spark.hadoop.fs.s3a.session.token': KEYS.sessionToken,
      'spark.hadoop.fs.s3a.multipart.size': '5MB',
      'spark.hadoop.fs.s3a.retry.interval': '1ms',
    },
    addBucket: (name, options) => buckets.set(name, new Bucket(options)).get(name),
    /** The next `times` requests that `when` accepts meet one of `FAULTS`. The result's `times` counts down. */
    fail(act, when = () => true, times = 1) {
      faults.push({ act, when, times });
      return faults.at(-1);
    },
    /** Forgets the faults and the requests. */
    reset() {
      faults = [];
      requests.length = 0;
    },
    async stop() {
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}
