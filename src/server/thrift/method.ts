// How a method of the service is declared.
import { SqlError } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import type { Caller } from './caller.js';
import { type STATUS, STATUS_CODES } from './structs.js';
import { type Codec, struct, type ValueOf, type Writer } from './wire/codecs.js';
import type { WireValue } from './wire/message.js';

export interface Method<Response = unknown> {
  readonly response: Writer<Response>;
  /** What it throws goes back as an exception. */
  call(body: WireValue, caller: Caller): Promise<Response>;
}

type Handler<Request, Result> = (request: Request, caller: Caller) => Promise<Result> | Result;

/** The protocol has one place for all that an error says. */
export function errorFields({ code, message, details: { position, detail, hint, context } }: SqlError) {
  const notes = Object.entries({ POSITION: position, DETAIL: detail, HINT: hint, CONTEXT: context });
  const lines = [message, ...notes.flatMap(([label, note]) => (note ? `${label}: ${note}` : []))];
  return { sqlState: code, errorCode: 0, errorMessage: lines.join('\n') };
}

/** For a response that has no status. */
export function bareMethod<Request, Response>(
  request: Codec<Request>,
  response: Writer<Response>,
  handle: Handler<Request, Response>,
): Method<Response> {
  const parameters = struct({ req: [1, request] });
  return { response, call: async (body, caller) => handle(parameters.read(body, 'the call').req as Request, caller) };
}

/** An error goes in the status. `required` has the other fields that even such a response must have. */
export function method<Request, Response extends { readonly status: ValueOf<typeof STATUS> }>(
  request: Codec<Request>,
  response: Writer<Response>,
  handle: Handler<Request, Omit<Response, 'status'> | void>,
  required?: Omit<Response, 'status'>,
): Method {
  const { call } = bareMethod<Request, object | void>(request, response as Writer<object | void>, handle);
  return {
    response,
    async call(body, caller) {
      try {
        return { ...(await call(body, caller)), status: { statusCode: STATUS_CODES.success } };
      } catch (thrown) {
        const error = SqlError.from(thrown);
        logIfInternal(error);
        return { ...required, status: { statusCode: STATUS_CODES.error, ...errorFields(error) } };
      }
    },
  };
}
