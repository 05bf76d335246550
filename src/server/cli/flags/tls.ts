import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import type { TlsOptions } from '../../net/listener.js';
import { type Flags, UsageError } from './parse.js';

export const TLS_FLAGS = { 'tls-cert': { type: 'string' }, 'tls-key': { type: 'string' } } as const;

export function readPem(flag: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read --${flag} ${path}: ${(error as NodeJS.ErrnoException).code}`, { cause: error });
  }
}

export function tlsOptions({
  'tls-cert': certPath,
  'tls-key': keyPath,
}: Flags<typeof TLS_FLAGS>): TlsOptions | undefined {
  if (certPath === undefined && keyPath === undefined) return undefined;
  if (certPath === undefined || keyPath === undefined) throw new UsageError('--tls-cert and --tls-key go together');
  const options = { cert: readPem('tls-cert', certPath), key: readPem('tls-key', keyPath) };
  try {
    createSecureContext(options);
    // OpenSSL takes an empty file for no certificate, and keeps keys of different kinds side by side.
    if (!new X509Certificate(options.cert).checkPrivateKey(createPrivateKey(options.key)))
      throw new Error('they do not match');
  } catch (error) {
    const { reason, message } = error as Error & { reason?: string };
    throw new Error(
      `--tls-cert and --tls-key must be a certificate and its unencrypted key, in PEM form: ${reason ?? message}`,
      { cause: error },
    );
  }
  return options;
}
