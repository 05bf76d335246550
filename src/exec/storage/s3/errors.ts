import { SqlError } from '../../../catalog/errors.js';
import { REDACTED } from '../../../catalog/secrets.js';
import { changedFile } from '../store.js';
import { addressOf } from './address.js';
import type { Keys, S3Config } from './config.js';

/** What a request is for, as in "could not read S3 object x". */
export interface Purpose {
  readonly verb: string;
  readonly path: string;
}

/** An answer other than success. */
export interface Refusal {
  readonly status: number;
  readonly code?: string;
  readonly message?: string;
  /** Where the bucket is. */
  readonly region?: string;
}

const BAD_KEYS = /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|TokenRefreshRequired)$/;
const PASSING = /^(RequestTimeout|SlowDown|Throttling\w*|InternalError|ServiceUnavailable|OperationAborted|BadDigest)$/;

export const mayPass = ({ status, code = '' }: Refusal): boolean =>
  (status >= 500 && status !== 501) || status === 429 || status === 408 || PASSING.test(code);

export const failure = ({ verb, path }: Purpose, state: string, reason: string, hint?: string): SqlError =>
  new SqlError(state, `could not ${verb} "${path}": ${reason}`, { hint });

export function reasonOf({ status, code, message }: Refusal, keys?: Keys): string {
  const said = [`HTTP ${status}`, code, message && `(${message})`].filter(Boolean).join(' ');
  // A server may repeat what it was sent.
  const secrets = keys ? [keys.sessionToken, keys.secretAccessKey, keys.accessKeyId] : [];
  return secrets
    .reduce((text: string, secret) => (secret ? text.replaceAll(secret, REDACTED) : text), said)
    .slice(0, 400);
}

export function refused(purpose: Purpose, refusal: Refusal, config: S3Config, keys?: Keys): SqlError {
  const { status, code = '', region } = refusal;
  const { bucket } = addressOf(purpose.path);
  const reason = reasonOf(refusal, keys);
  if (status === 412) return changedFile(purpose.path);
  if (code === 'NoSuchBucket') return failure(purpose, '58P01', `there is no bucket "${bucket}"`);
  if (status === 404)
    return failure(purpose, '58P01', code === 'NoSuchUpload' ? 'its upload is gone' : 'no such object');
  if (region && region !== config.region && status < 401) {
    const where = `bucket "${bucket}" is in region ${region}, not ${config.region}`;
    return failure(purpose, 'F0000', where, `Start the server with spark.hadoop.fs.s3a.endpoint.region=${region}.`);
  }
  if (BAD_KEYS.test(code)) return failure(purpose, '28000', `the server's S3 credentials were refused: ${reason}`);
  if (status === 401 || status === 403) {
    const hint = keys ? undefined : 'The request was anonymous, since the server has no S3 credentials.';
    return failure(purpose, '42501', `access denied: ${reason}`, hint);
  }
  return failure(purpose, '58030', reason);
}
