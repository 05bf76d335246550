// TLS 1.3 under a pre-shared key. Executors come and go at addresses that no certificate could name in advance, and
// every member has the cluster's secret already.
import type { Socket } from 'node:net';
import type * as Tls from 'node:tls';
import type { TLSSocket, TLSSocketOptions } from 'node:tls';

/** OpenSSL takes a pre-shared key only with a suite that hashes with SHA-256. */
const SUITE = { minVersion: 'TLSv1.3', ciphers: 'TLS_AES_128_GCM_SHA256' } as const;

function secured(socket: TLSSocket, event: string): Promise<TLSSocket> {
  return new Promise((resolve, reject) => {
    socket.once(event, () => resolve(socket)).on('error', reject);
    // A damaged record gives an error, and would leave the socket open and deaf.
    socket.on('error', () => socket.destroy());
    socket.once('close', () => reject(new Error('it hung up')));
  });
}

async function tlsFor(socket: Socket): Promise<typeof Tls> {
  const tls = await import('node:tls');
  // One that closed meanwhile would be wrapped all the same, and never heard of again.
  if (socket.destroyed) throw socket.errored ?? new Error('it hung up');
  return tls;
}

export async function secureAsDialer(socket: Socket, key: string): Promise<TLSSocket> {
  const { connect } = await tlsFor(socket);
  const pskCallback = () => ({ identity: 'bulti', psk: Buffer.from(key, 'hex') });
  // There is no certificate. The handshake's proofs, which cover this session's keys, say who is at its other end.
  return secured(connect({ ...SUITE, socket, pskCallback, checkServerIdentity: () => undefined }), 'secureConnect');
}

export async function secureAsListener(socket: Socket, key: string): Promise<TLSSocket> {
  const { TLSSocket } = await tlsFor(socket);
  const options = { ...SUITE, isServer: true, pskCallback: () => Buffer.from(key, 'hex') };
  return secured(new TLSSocket(socket, options as TLSSocketOptions), 'secure');
}

/** The same at both ends of one TLS session, and of no other. Empty without TLS. */
export const sessionFingerprint = (socket: Socket): string =>
  'encrypted' in socket
    ? (socket as TLSSocket).exportKeyingMaterial(32, 'EXPORTER-Channel-Binding', Buffer.alloc(0)).toString('hex')
    : '';
