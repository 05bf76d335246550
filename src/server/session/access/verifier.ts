// What is kept of a password: enough to check it by SCRAM-SHA-256, but not to log in with.
import { createHash, createHmac, pbkdf2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { SqlError } from '../../../catalog/errors.js';

export const ITERATIONS = 4096;
const MAX_ITERATIONS = 1_000_000;
export const SALT_BYTES = 16;
const KEY_BYTES = 32;
const STORED_FORM = /^SCRAM-SHA-256\$([1-9]\d*):([A-Za-z0-9+/=]+)\$([A-Za-z0-9+/]{43}=):([A-Za-z0-9+/]{43}=)$/;

export interface ScramVerifier {
  readonly salt: Buffer;
  readonly iterations: number;
  readonly keys: readonly { readonly stored: Buffer; readonly server: Buffer }[];
}

export const hmac = (key: Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();
export const sha256 = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

/** The mapping and normalising steps of SASLprep (RFC 4013). */
const saslPrepare = (password: string): string =>
  password
    .replace(/[\u00a0\u1680\u2000-\u200b\u202f\u205f\u3000]/g, ' ')
    .replace(/[\u00ad\u1806\u2060\ufeff]|\u034f|[\u180b-\u180d]|\u200c|\u200d|[\ufe00-\ufe0f]/g, '')
    .normalize('NFKC');

/** Clients send a password as it is when SASLprep rejects it, and some always do, so both forms count. */
const keysOf = (password: string, salt: Buffer, iterations: number): Promise<ScramVerifier['keys']> =>
  Promise.all(
    [...new Set([saslPrepare(password) || password, password])].map(async (form) => {
      const salted = await promisify(pbkdf2)(form, salt, iterations, KEY_BYTES, 'sha256');
      return { stored: sha256(hmac(salted, 'Client Key')), server: hmac(salted, 'Server Key') };
    }),
  );

export async function newVerifier(password: string): Promise<ScramVerifier> {
  const salt = randomBytes(SALT_BYTES);
  return { salt, iterations: ITERATIONS, keys: await keysOf(password, salt, ITERATIONS) };
}

export async function verifies({ salt, iterations, keys }: ScramVerifier, password: string): Promise<boolean> {
  const given = await keysOf(password, salt, iterations);
  return given.some(({ stored }) => keys.some((key) => timingSafeEqual(key.stored, stored)));
}

/** Takes a password, or what psql's `\password` has already made of one. */
export async function verifierTexts(password: string): Promise<string[]> {
  if (/^md5[0-9a-f]{32}$/.test(password)) {
    throw new SqlError('0A000', 'an MD5 password is not supported', { hint: 'Use SCRAM-SHA-256, or plain text.' });
  }
  const iterations = STORED_FORM.exec(password)?.[1];
  if (Number(iterations) > MAX_ITERATIONS) {
    throw new SqlError('22023', `a password may be hashed with at most ${MAX_ITERATIONS} iterations`);
  }
  if (iterations) return [password];
  const { salt, keys } = await newVerifier(password);
  const base64 = (bytes: Buffer): string => bytes.toString('base64');
  return keys.map(
    ({ stored, server }) => `SCRAM-SHA-256$${ITERATIONS}:${base64(salt)}$${base64(stored)}:${base64(server)}`,
  );
}

/** The texts are of one password, so they share their salt. */
export function readVerifier(texts: readonly string[]): ScramVerifier {
  const parts = texts.map((text) => STORED_FORM.exec(text) as RegExpExecArray);
  const bytes = (text: string): Buffer => Buffer.from(text, 'base64');
  const keys = parts.map(([, , , stored, server]) => ({ stored: bytes(stored), server: bytes(server) }));
  return { salt: bytes(parts[0][2]), iterations: Number(parts[0][1]), keys };
}
