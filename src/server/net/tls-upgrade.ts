import { createHash, X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import { createSecureContext, type SecureContext, TLSSocket } from 'node:tls';
import type { TlsOptions } from './listener.js';

/** By the hex of a signature algorithm's OID. RFC 5929 puts SHA-256 in place of MD5 and SHA-1. */
const BINDING_HASHES: Partial<Record<string, string>> = {
  '2a864886f70d010104': 'sha256',
  '2a864886f70d010105': 'sha256',
  '2a864886f70d01010b': 'sha256',
  '2a864886f70d01010c': 'sha384',
  '2a864886f70d01010d': 'sha512',
  '2a8648ce3d0401': 'sha256',
  '2a8648ce3d040302': 'sha256',
  '2a8648ce3d040303': 'sha384',
  '2a8648ce3d040304': 'sha512',
};

/** Where the contents of the DER element at `at` begin and end. */
function contentsAt(der: Buffer, at: number): [start: number, end: number] {
  const lengthBytes = der[at + 1] < 0x80 ? 0 : der[at + 1] - 0x80;
  const start = at + 2 + lengthBytes;
  return [start, start + (lengthBytes === 0 ? der[at + 1] : der.readUIntBE(at + 2, lengthBytes))];
}

/** `tls-server-end-point`, or undefined for a signature that names no single hash, as with Ed25519. */
function endPointOf(certificate: Buffer): Buffer | undefined {
  const { raw } = new X509Certificate(certificate);
  const [, signedPartEnd] = contentsAt(raw, contentsAt(raw, 0)[0]);
  const algorithm = raw.toString('hex', ...contentsAt(raw, contentsAt(raw, signedPartEnd)[0]));
  const hash = BINDING_HASHES[algorithm];
  return hash === undefined ? undefined : createHash(hash).update(raw).digest();
}

/** Turns a plain connection into an encrypted one. */
export class TlsUpgrade {
  /** What SCRAM-SHA-256-PLUS ties a login to. */
  readonly channelBinding: Buffer | undefined;
  private readonly secureContext: SecureContext;

  constructor(options: TlsOptions) {
    this.secureContext = createSecureContext(options);
    this.channelBinding = endPointOf(options.cert);
  }

  wrap(socket: Socket): TLSSocket {
    return new TLSSocket(socket, { isServer: true, secureContext: this.secureContext });
  }
}
