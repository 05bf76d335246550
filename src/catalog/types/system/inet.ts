// Addresses of hosts. A value is its text in the one form that PostgreSQL prints.
import { isIP, SocketAddress } from 'node:net';
import { SqlError } from '../../errors.js';

/** On the wire: the family, the bits of the mask, whether it is a `cidr`, and the length of the address. */
const HEADER_BYTES = 4;
const [IPV4, IPV6] = [2, 3];

export const hostOf = (inet: string): string => inet.split('/')[0];
export const familyOf = (inet: string): 4 | 6 => (inet.includes(':') ? 6 : 4);
const bitsOf = (inet: string): number => (familyOf(inet) === 4 ? 32 : 128);
export const maskOf = (inet: string): number => Number(inet.split('/')[1] ?? bitsOf(inet));

export function parseInet(text: string): string {
  const [, address = '', mask] = /^([\da-f:.]+)(?:\/(\d{1,3}))?$/i.exec(text) ?? [];
  const family = isIP(address);
  if (!family || maskOf(text) > bitsOf(text)) {
    throw new SqlError('22P02', `invalid input syntax for type inet: "${text}"`);
  }
  const host = new SocketAddress({ address, family: family === 4 ? 'ipv4' : 'ipv6' }).address;
  return maskOf(text) === bitsOf(text) ? host : `${host}/${Number(mask)}`;
}

function addressBytes(host: string): number[] {
  const bytesOf = (group: string): number[] =>
    group.includes('.') ? group.split('.').map(Number) : [...Buffer.from(group.padStart(4, '0'), 'hex')];
  const [head, tail] = host.split('::').map((half) => half.split(':').filter(Boolean).flatMap(bytesOf));
  return tail ? [...head, ...Array<number>(16 - head.length - tail.length).fill(0), ...tail] : head;
}

export function inetBytes(inet: string): Buffer {
  const address = addressBytes(hostOf(inet));
  return Buffer.of(familyOf(inet) === 4 ? IPV4 : IPV6, maskOf(inet), 0, address.length, ...address);
}

/** Undefined for bytes that are no address. */
export function inetFromBytes(bytes: Buffer): string | undefined {
  const [family, mask, , length] = bytes;
  const address = bytes.subarray(HEADER_BYTES);
  const expected = family === IPV4 ? 4 : family === IPV6 ? 16 : NaN;
  if (length !== expected || address.length !== expected || mask > 8 * expected) return undefined;
  return parseInet(
    `${family === IPV4 ? address.join('.') : address.toString('hex').replace(/.{4}(?=.)/g, '$&:')}/${mask}`,
  );
}
