import { SqlError } from '../../catalog/errors.js';

/** By SQLSTATE, or else by its class. Anything else is the request's fault. */
const STATUSES: Partial<Record<string, number>> = {
  '28': 401,
  '40': 409,
  '42501': 403,
  '53': 503,
  '57': 503,
  '57014': 504,
  '58': 500,
  '58P01': 400,
  XX: 500,
};

export const JSON_TYPE = 'application/json; charset=utf-8';

/** An error whose status does not follow from its SQLSTATE. */
export class HttpError extends SqlError {
  constructor(
    readonly status: number,
    code: string,
    message: string,
    hint?: string,
  ) {
    super(code, message, hint === undefined ? {} : { hint });
  }
}

export const statusOf = (error: SqlError): number =>
  error instanceof HttpError ? error.status : (STATUSES[error.code] ?? STATUSES[error.code.slice(0, 2)] ?? 400);

export const errorBody = (error: SqlError): string => `${JSON.stringify({ error: error.toData() })}\n`;
