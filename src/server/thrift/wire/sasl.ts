// Thrift's SASL negotiation, with the one mechanism PLAIN (RFC 4616).
import { type SqlError, unsupported } from '../../../catalog/errors.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import type { SocketReader } from '../../net/socket-reader.js';
import { LIMITS } from '../limits.js';
import { readText, TEXT } from './codecs.js';
import { malformed, tooLong } from './message.js';

export const SASL_STATUS = { start: 1, ok: 2, bad: 3, complete: 5 } as const;

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

export function saslMessage(status: number, text = ''): Buffer {
  const out = new ByteWriter();
  TEXT.write(out.byte(status), text);
  return out.take();
}

async function nextPayload(reader: SocketReader, expected: readonly number[]): Promise<Buffer> {
  const header = await reader.take(5);
  if (!expected.includes(header[0])) throw malformed(`unexpected SASL status ${header[0]}`);
  if (header.readUInt32BE(1) > LIMITS.loginMessageBytes) throw tooLong(LIMITS.loginMessageBytes);
  return reader.take(header.readUInt32BE(1));
}

export async function readCredentials(reader: SocketReader): Promise<Credentials> {
  const mechanism = readText(await nextPayload(reader, [SASL_STATUS.start]), 'the SASL mechanism');
  // Java's client says "complete", since it has nothing more to send. Others say "ok".
  const response = await nextPayload(reader, [SASL_STATUS.ok, SASL_STATUS.complete]);
  if (mechanism !== 'PLAIN') throw unsupported(`the SASL mechanism ${mechanism}`);
  const parts = response.toString('latin1').split('\0');
  if (parts.length !== 3) throw malformed('a SASL PLAIN response must have three parts');
  const [actingAs, user, password] = parts.map((part) => readText(Buffer.from(part, 'latin1'), 'the SASL response'));
  if (actingAs !== '' && actingAs !== user) throw actingAsAnother();
  return { user, password };
}

export const actingAsAnother = (): SqlError => unsupported('acting as another user', { hint: 'Use SET ROLE.' });
