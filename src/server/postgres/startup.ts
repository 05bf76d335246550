// The first message of a connection.
import { SqlError } from '../../catalog/errors.js';
import { BodyReader } from './body-reader.js';

export const PROTOCOL_MAJOR = 3;
export const CANCEL_REQUEST = 80877102;
const SSL_REQUEST = 80877103;
const GSS_REQUEST = 80877104;
const PROTOCOL_OPTION_PREFIX = '_pq_.';

export interface CancelKey {
  readonly processId: number;
  readonly secret: number;
}

export interface Startup {
  readonly kind: 'startup';
  readonly user: string;
  readonly database: string;
  /** Settings for the session, `options` among them. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly minorVersion: number;
  /** Extensions of the protocol that the client asks for. We have none. */
  readonly protocolOptions: readonly string[];
}

export interface CancelRequest extends CancelKey {
  readonly kind: 'cancel';
}

type Greeting = Startup | CancelRequest | { readonly kind: 'ssl' | 'gss' };

export function decodeGreeting(body: Buffer): Greeting {
  const reader = new BodyReader(body);
  const greeting = readGreeting(reader);
  reader.end();
  return greeting;
}

function readGreeting(reader: BodyReader): Greeting {
  const code = reader.int32();
  if (code === SSL_REQUEST) return { kind: 'ssl' };
  if (code === GSS_REQUEST) return { kind: 'gss' };
  if (code === CANCEL_REQUEST) return { kind: 'cancel', processId: reader.int32(), secret: reader.int32() };
  const [major, minorVersion] = [code >>> 16, code & 0xffff];
  if (major !== PROTOCOL_MAJOR) {
    throw new SqlError('0A000', `unsupported frontend protocol ${major}.${minorVersion}: server supports 3.0 to 3.0`);
  }

  const pairs: [string, string][] = [];
  for (let name = reader.string(); name; name = reader.string()) pairs.push([name, reader.string()]);
  const protocolOptions = pairs.map(([name]) => name).filter((name) => name.startsWith(PROTOCOL_OPTION_PREFIX));
  const named = Object.fromEntries(pairs.filter(([name]) => !protocolOptions.includes(name)));
  const { user, database, replication = 'off', ...parameters } = named;
  if (!user) throw new SqlError('28000', 'no PostgreSQL user name specified in startup packet');
  if (!/^(false|off|no|0)$/i.test(replication)) throw new SqlError('0A000', 'replication is not supported');
  return { kind: 'startup', user, database: database || user, parameters, minorVersion, protocolOptions };
}
