// Thrift's bytes by hand, for what no client would send.
import { once } from 'node:events';
import { connect } from 'node:net';

export const i32 = (value) => Buffer.from(new Int32Array([value]).buffer).reverse();
export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const sized = (content) => bytes(i32(Buffer.byteLength(content)), content);
export const field = (type, id, ...value) => bytes([type, 0, id], ...value);
export const struct = (...fields) => bytes(...fields, [0]);
export const call = (method, ...fields) =>
  bytes([0x80, 1, 0, 1], sized(method), i32(7), struct(field(12, 1, struct(...fields))));
export const sasl = (status, payload) => bytes([status], sized(payload));

export const openSession = (user, password, ...more) =>
  call('OpenSession', field(8, 1, i32(9)), field(11, 2, sized(user)), field(11, 3, sized(password)), ...more);

/** Sends these, and resolves to all that the server says before it hangs up. */
export async function lastWords(port, ...parts) {
  const socket = connect(port, '127.0.0.1');
  const said = [];
  socket.on('data', (chunk) => said.push(chunk)).write(bytes(...parts));
  await once(socket, 'close');
  return Buffer.concat(said).toString('latin1');
}
