// Turns an error into the answer to a request.
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import { errorBody, JSON_TYPE, statusOf } from './errors.js';

function bodyError({ code, message }: FastifyError, request: FastifyRequest): SqlError {
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
    return new SqlError('08P01', 'the Content-Type header must be application/json');
  if (code !== 'FST_ERR_CTP_BODY_TOO_LARGE') return new SqlError('08P01', message);
  return new SqlError('54000', `the body is over the limit of ${request.routeOptions.bodyLimit} bytes`);
}

function refuse(reply: FastifyReply, error: SqlError, status = statusOf(error)): void {
  if (status === 401) {
    // A browser answers a Basic challenge with a dialog, which a page that has its own form does not want.
    const basic = 'x-requested-with' in reply.request.headers ? [] : ['Basic realm="bulti", charset="UTF-8"'];
    reply.header('www-authenticate', [...basic, 'Bearer realm="bulti"']);
  }
  reply.code(status).type(JSON_TYPE).send(errorBody(error));
}

export function onError(thrown: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  if (thrown.statusCode !== undefined && thrown.statusCode < 500) {
    return refuse(reply, bodyError(thrown, request), thrown.statusCode);
  }
  const error = SqlError.from(thrown);
  logIfInternal(error);
  refuse(reply, error);
}

export function onNotFound({ method, url }: FastifyRequest, reply: FastifyReply): void {
  refuse(reply, new SqlError('42704', `there is no ${method} ${url}; /openapi.json lists the routes`), 404);
}
