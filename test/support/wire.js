// A client that sends exactly the bytes it is given. Replies are decoded by pg-protocol, not by our own code.
import { once } from 'node:events';
import { connect } from 'node:net';
import { Parser } from 'pg-protocol/dist/parser.js';

export const int16 = (value) => Buffer.of(value >> 8, value);
export const int32 = (value) => Buffer.of(value >> 24, value >> 16, value >> 8, value);

/** A string among the parts is ended with a zero byte. An empty `type` makes a start-up message. */
export function frame(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(`${part}\0`) : part)));
  return Buffer.concat([Buffer.from(type, 'latin1'), int32(body.length + 4), body]);
}

const list = (items, encode) => Buffer.concat([int16(items.length), ...items.map(encode)]);
const sized = (value) =>
  value === null ? int32(-1) : Buffer.concat([int32(Buffer.byteLength(value)), Buffer.from(value)]);

export const startup = (parameters = {}, version = 3 << 16) =>
  frame('', int32(version), ...Object.entries({ user: 'bulti', ...parameters }).flat(), '');
export const cancelRequest = ({ processID, secretKey }) =>
  frame('', int32(80877102), int32(processID), int32(secretKey));
export const query = (sql) => frame('Q', sql);
export const parse = (sql, { name = '', oids = [] } = {}) => frame('P', name, sql, list(oids, int32));
export const bind = ({ portal = '', statement = '', formats = [], values = [], results = [] } = {}) =>
  frame('B', portal, statement, list(formats, int16), list(values, sized), list(results, int16));
export const describeMessage = (kind, name = '') => frame('D', kind + name);
export const close = (kind, name = '') => frame('C', kind + name);
export const execute = (portal = '', maxRows = 0) => frame('E', portal, int32(maxRows));
export const sync = frame('S');
export const flush = frame('H');

function summarize(message) {
  switch (message.name) {
    case 'error':
    case 'notice':
      return `${message.severity} ${message.code}`;
    case 'dataRow':
      return `row ${message.fields.map(String)}`;
    case 'rowDescription':
      return `columns ${message.fields.map(({ name, dataTypeID, format }) => `${name}:${dataTypeID}:${format}`)}`;
    case 'parameterDescription':
      return `parameters ${message.dataTypeIDs}`;
    case 'parameterStatus':
      return `${message.parameterName}=${message.parameterValue}`;
    case 'commandComplete':
      return message.text;
    case 'readyForQuery':
      return `ready ${message.status}`;
    default:
      return message.name;
  }
}

export class Wire {
  #received = Buffer.alloc(0);
  #isClosed = false;
  #wake = () => {};

  constructor(port) {
    this.socket = connect({ port, host: '127.0.0.1', noDelay: true });
    this.socket.on('error', () => {});
    this.socket.on('data', (bytes) => {
      this.#received = Buffer.concat([this.#received, bytes]);
      this.#wake();
    });
    this.socket.on('close', () => {
      this.#isClosed = true;
      this.#wake();
    });
  }

  static async login(port, parameters) {
    const wire = new Wire(port);
    wire.greeting = await wire.ask(startup(parameters));
    return wire;
  }

  send(...messages) {
    this.socket.write(Buffer.concat(messages));
    return this;
  }

  /** Undefined if the server hangs up first. */
  async read(count) {
    while (this.#received.length < count) {
      if (this.#isClosed) return undefined;
      await new Promise((resolve) => (this.#wake = resolve));
    }
    const bytes = this.#received.subarray(0, count);
    this.#received = this.#received.subarray(count);
    return bytes;
  }

  async nextFrame() {
    const header = await this.read(5);
    return header && Buffer.concat([header, await this.read(header.readInt32BE(1) - 4)]);
  }

  /** The next message in a few words, or 'closed'. */
  async next() {
    const bytes = await this.nextFrame();
    if (!bytes) return 'closed';
    let message;
    new Parser().parse(bytes, (parsed) => (message = parsed));
    if (message.name === 'backendKeyData') this.key = message;
    return summarize(message);
  }

  /** Sends, and gathers the replies up to ReadyForQuery or the end of the connection. */
  async ask(...messages) {
    this.send(...messages);
    const replies = [await this.next()];
    while (!/^(ready .|closed)$/.test(replies.at(-1))) replies.push(await this.next());
    return replies;
  }

  end() {
    this.socket.destroy();
  }
}

/** Resolves once the server has dealt with the request. */
export async function sendCancel(port, key, host = '127.0.0.1') {
  const socket = connect(port, host).resume();
  socket.write(cancelRequest(key));
  await once(socket, 'close');
}
