// How every cluster connection opens. Each side proves that it has the key, which never crosses the wire:
//
//   dialer: version, nonce   listener: nonce, whether to use TLS   [TLS]   dialer: proof, greeting   listener: proof
//
// Each step is a line of JSON, so that a stranger's bytes never reach V8's deserializer.
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Socket } from 'node:net';
import { BUILD } from '../../build.js';
import { PROTOCOL_VERSION } from '../protocol.js';
import { secureAsDialer, secureAsListener, sessionFingerprint } from './tls.js';

const MAX_LINE_BYTES = 4096;
const NEWLINE = 0x0a;

type Line = Readonly<Record<string, unknown>>;

/** The peer answered, and trying again would not help. */
export class Refusal extends Error {}

export const OWN_VERSION = `Bulti ${BUILD.version} (build ${BUILD.id}, protocol ${PROTOCOL_VERSION})`;

export const deriveKey = (secret: string, purpose: string): string =>
  createHmac('sha256', secret).update(purpose).digest('hex');

const newNonce = (): string => randomBytes(16).toString('hex');
const writeLine = (socket: Socket, line: Line): void => void socket.write(`${JSON.stringify(line)}\n`);

/** Leaves the socket paused, with whatever follows the line still in it. */
function readLine(socket: Socket): Promise<Line> {
  return new Promise((resolve, reject) => {
    let received = Buffer.alloc(0);
    const settle = (outcome: () => Line) => {
      socket.pause().off('data', read).off('close', closed);
      try {
        resolve(outcome());
      } catch (cause) {
        reject(new Refusal('it does not speak the protocol of a Bulti cluster', { cause }));
      }
    };
    const closed = () => reject(socket.errored ?? new Error('it hung up'));
    const read = (data: Buffer) => {
      received = Buffer.concat([received, data]);
      const end = received.indexOf(NEWLINE);
      if (end < 0 && received.length <= MAX_LINE_BYTES) return;
      settle(() => {
        if (end < 0 || end > MAX_LINE_BYTES) throw new Error('the line is too long');
        if (end + 1 < received.length) socket.unshift(received.subarray(end + 1));
        return { ...(JSON.parse(received.toString('utf8', 0, end)) as Line) };
      });
    };
    if (socket.destroyed) return closed();
    socket.on('data', read).on('close', closed).resume();
  });
}

/** It holds for one side of one connection, so it can be neither replayed, reflected nor relayed into TLS. */
const proofOf = (side: 'dialer' | 'listener', key: string, socket: Socket, nonces: readonly unknown[]): string =>
  deriveKey(key, JSON.stringify([side, nonces, sessionFingerprint(socket)]));

function isSame(given: unknown, expected: string): boolean {
  const bytes = Buffer.from(typeof given === 'string' ? given : '');
  return bytes.length === expected.length && timingSafeEqual(bytes, Buffer.from(expected));
}

/** Text from a peer that has proved nothing. */
const printable = (text: unknown): string =>
  typeof text === 'string' ? text.replace(/[^ -~]/g, '?').slice(0, 200) : '';

export interface Opened<Greeting> {
  readonly socket: Socket;
  readonly greeting: Greeting;
}

export async function openAsDialer(plain: Socket, key: string, greeting: unknown): Promise<Socket> {
  const ownNonce = newNonce();
  writeLine(plain, { version: OWN_VERSION, nonce: ownNonce });
  const { version, nonce, tls } = await readLine(plain);
  if (version !== OWN_VERSION)
    throw new Refusal(`it is ${printable(version) || 'not Bulti'}, and this executor is ${OWN_VERSION}`);
  const nonces = [ownNonce, nonce];
  const socket = tls === true ? await secureAsDialer(plain, deriveKey(key, 'tls')).catch(asWrongKey) : plain;
  writeLine(socket, { proof: proofOf('dialer', key, socket, nonces), greeting });
  const { proof } = await readLine(socket);
  if (!isSame(proof, proofOf('listener', key, socket, nonces))) throw new WrongKey();
  return socket;
}

export class WrongKey extends Refusal {
  constructor() {
    super('the two sides do not have the same secret');
  }
}

function asWrongKey(error: NodeJS.ErrnoException): never {
  throw error.code?.startsWith('ERR_SSL_') || error.code === 'EPROTO' ? new WrongKey() : error;
}

/** The peer names another version, which it has been told. */
export class OtherVersion extends Refusal {}

export async function openAsListener<Greeting>(plain: Socket, key: string, tls: boolean): Promise<Opened<Greeting>> {
  const { version, nonce } = await readLine(plain);
  if (version === undefined) throw new Refusal('it does not speak the protocol of a Bulti cluster');
  if (version !== OWN_VERSION) {
    writeLine(plain, { version: OWN_VERSION });
    const name = typeof version === 'number' ? `Bulti of protocol ${version}` : printable(version);
    throw new OtherVersion(`it is ${name}, and this is ${OWN_VERSION}`);
  }
  const nonces = [nonce, newNonce()];
  writeLine(plain, { version, nonce: nonces[1], tls });
  const socket = tls ? await secureAsListener(plain, deriveKey(key, 'tls')).catch(asWrongKey) : plain;
  const { proof, greeting } = await readLine(socket);
  const isProved = isSame(proof, proofOf('dialer', key, socket, nonces));
  // An empty answer tells a wrong secret from a lost connection.
  writeLine(socket, isProved ? { proof: proofOf('listener', key, socket, nonces) } : {});
  if (!isProved) throw new WrongKey();
  return { socket, greeting: greeting as Greeting };
}
