import type { ErrorData } from '../../../../catalog/errors.js';
import { storedToken } from '../stored.js';

export class ApiError extends Error {
  /** `status` is 0 when no answer came. */
  constructor(
    readonly status: number,
    readonly data: ErrorData,
  ) {
    super(data.message);
  }

  static from(thrown: unknown): ApiError {
    if (thrown instanceof ApiError) return thrown;
    return new ApiError(0, { code: '', message: thrown instanceof Error ? thrown.message : String(thrown) });
  }
}

interface RequestOptions {
  readonly method?: 'POST' | 'DELETE';
  readonly body?: object;
  readonly accept?: string;
  /** In place of the token. */
  readonly authorization?: string;
  readonly signal?: AbortSignal;
  /** Lets the request outlive the page. */
  readonly keepalive?: boolean;
}

/** Dispatched on the window when the server no longer takes the token. */
export const TOKEN_REFUSED = 'bulti-token-refused';

async function refusalOf(response: Response): Promise<ApiError> {
  const body = (await response.json().catch(() => ({}))) as { error?: ErrorData };
  return new ApiError(
    response.status,
    body.error ?? { code: '', message: `The server answered with status ${response.status}.` },
  );
}

export async function send(path: string, options: RequestOptions = {}): Promise<Response> {
  const { method, body, accept = 'application/json', signal, keepalive } = options;
  const token = storedToken.get();
  const authorization = options.authorization ?? (token && `Bearer ${token}`);
  const headers = {
    accept,
    // Keeps the browser's own password dialog away.
    'x-requested-with': 'fetch',
    ...(authorization && { authorization }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const response = await fetch(path, { method, headers, signal, keepalive, body: body && JSON.stringify(body) }).catch(
    () => {
      throw new ApiError(0, { code: '', message: 'The server cannot be reached.' });
    },
  );
  if (response.ok) return response;
  if (response.status === 401 && !options.authorization) dispatchEvent(new Event(TOKEN_REFUSED));
  throw await refusalOf(response);
}

export const request = async <Answer>(path: string, options?: RequestOptions): Promise<Answer> =>
  (await send(path, options)).json() as Promise<Answer>;
