// Answers a connection on which no request could be read.
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { SqlError } from '../../catalog/errors.js';
import { errorBody, JSON_TYPE } from './errors.js';

const REFUSALS: Partial<Record<string, [status: number, code: string, message: string]>> = {
  ERR_HTTP_REQUEST_TIMEOUT: [408, '57014', 'the request did not arrive in time'],
  HPE_HEADER_OVERFLOW: [431, '54000', 'the headers are too large'],
};

export function onClientError({ code = '' }: NodeJS.ErrnoException, socket: Socket): void {
  // A failed TLS handshake leaves no way to answer.
  const isAnswerable = code.startsWith('HPE_') || code in REFUSALS;
  if (!isAnswerable || !socket.writable) return void socket.destroy();
  const [status, state, message] = REFUSALS[code] ?? [400, '08P01', 'the request is not HTTP'];
  const body = errorBody(new SqlError(state, message));
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    `Content-Type: ${JSON_TYPE}`,
    `Content-Length: ${body.length}`,
    'Connection: close',
  ];
  socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  socket.destroy();
}
