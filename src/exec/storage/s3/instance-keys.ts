// The keys of an EC2 instance's role, by version 2 of the instance metadata service.
import { SqlError } from '../../../catalog/errors.js';
import type { Keys } from './config.js';
import { exchange, textOf } from './http.js';

const ROLES = '/latest/meta-data/iam/security-credentials/';
/** The service has new keys at least five minutes before the old ones expire. */
const RENEW_MILLISECONDS = 4 * 60_000;

interface Lease {
  readonly keys: Keys;
  readonly expires: number;
}

const leases = new Map<string, { readonly lease: Promise<Lease>; renewAt: number }>();

async function fetchLease(endpoint: string): Promise<Lease> {
  const ask = async (method: string, path: string, headers: Record<string, string>): Promise<string> => {
    const request = { server: new URL(endpoint), method, path, headers, maxBytes: 1 << 16, timeout: 2000 };
    const response = await exchange(undefined, request);
    if (response.status !== 200) throw new Error(`${path} answered with status ${response.status}`);
    return textOf(response);
  };
  const token = await ask('PUT', '/latest/api/token', { 'x-aws-ec2-metadata-token-ttl-seconds': '60' });
  const headers = { 'x-aws-ec2-metadata-token': token };
  const [role] = (await ask('GET', ROLES, headers)).split('\n');
  const document = await ask('GET', ROLES + encodeURI(role), headers);
  try {
    const { AccessKeyId, SecretAccessKey, Token, Expiration } = JSON.parse(document);
    const keys = { accessKeyId: AccessKeyId.trim(), secretAccessKey: SecretAccessKey.trim(), sessionToken: Token };
    return { keys, expires: Date.parse(Expiration) || 0 };
  } catch {
    // The parser's message would quote the document.
    throw new Error(`the role "${role}" has no keys`);
  }
}

export async function instanceKeys(endpoint: string): Promise<Keys> {
  let held = leases.get(endpoint);
  if (!held || held.renewAt <= Date.now())
    leases.set(endpoint, (held = { lease: fetchLease(endpoint), renewAt: Infinity }));
  try {
    const { keys, expires } = await held.lease;
    held.renewAt = expires - RENEW_MILLISECONDS;
    return keys;
  } catch (error) {
    held.renewAt = 0;
    throw new SqlError('28000', `could not get S3 credentials from instance metadata: ${(error as Error).message}`);
  }
}
