// Who may connect.
import { BlockList, isIP } from 'node:net';

export const PASSWORD_VARIABLE = 'BULTI_PASSWORD';

/** Also takes it out of the environment, which executors inherit. An empty password is none. */
export function takePassword(): string | undefined {
  const password = process.env[PASSWORD_VARIABLE];
  delete process.env[PASSWORD_VARIABLE];
  return password || undefined;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export const isLoopback = (address: string): boolean =>
  isIP(address) !== 0 && LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
