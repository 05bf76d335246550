// Where the driver meets its executors, and on what terms.
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { hostname } from 'node:os';
import { SqlError } from '../../catalog/errors.js';
import type { Settings } from '../../catalog/settings/settings.js';
import { isAnyAddress, isLoopback } from './link/address.js';
import { givenSecret, SECRET_VARIABLE } from './secret.js';

/** Whoever sees a handshake can try guesses at the secret at leisure. */
const MIN_SECRET_CHARACTERS = 16;
const LOOPBACK = '127.0.0.1';

export interface Site {
  readonly applicationId: string;
  readonly secret: string;
  readonly bindAddress: string;
  /** What the launcher's executors dial. */
  readonly host: string;
  readonly tls: boolean;
}

const invalid = (message: string): SqlError => new SqlError('22023', message);

export async function siteOf(master: string, settings: Settings): Promise<Site> {
  const interval = settings['spark.executor.heartbeatInterval'];
  if (interval < 1 || interval * 2 > settings['spark.network.timeout'])
    throw invalid('spark.executor.heartbeatInterval must be above 0, and at most half of spark.network.timeout');

  const isLocal = master === 'local';
  const givenHost = settings['spark.driver.host'];
  const name = settings['spark.driver.bindAddress'] || givenHost || (isLocal ? LOOPBACK : '0.0.0.0');
  const { address: bindAddress } = await lookup(name).catch(() => {
    throw invalid(`cannot find the address of "${name}" (spark.driver.bindAddress or spark.driver.host)`);
  });
  const isExposed = !isLoopback(bindAddress);
  const secret = givenSecret() ?? randomBytes(32).toString('hex');
  if (isExposed && secret.length < MIN_SECRET_CHARACTERS)
    throw invalid(`beyond loopback, ${SECRET_VARIABLE} must have at least ${MIN_SECRET_CHARACTERS} characters`);

  const ownHost = !isAnyAddress(bindAddress) ? bindAddress : isLocal ? LOOPBACK : hostname();
  const tls = settings['spark.ssl.rpc.enabled'];
  return {
    applicationId: `bulti-${randomBytes(5).toString('hex')}`,
    secret,
    bindAddress,
    host: (!isLocal && givenHost) || ownHost,
    tls: tls === 'auto' ? isExposed : tls === 'true',
  };
}
