import { ApiException, type V1Status } from '@kubernetes/client-node';
import type { Access } from './access.js';

const PASSING_FAULT = /^(ECONN|ETIMEDOUT|EPIPE|EHOSTUNREACH|ENETUNREACH|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)/;

/** Its message is fit to print. It has a `status` if the server answered. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: V1Status = {},
  ) {
    super(message);
  }

  /** That passes when other pods end. */
  get isOverQuota(): boolean {
    return this.status.code === 403 && this.message.includes('exceeded quota');
  }
}

function statusOf(error: Error & { statusCode?: number }): V1Status | undefined {
  // A watch keeps only the status line.
  if (!(error instanceof ApiException))
    return error.statusCode ? { code: error.statusCode, message: error.message } : undefined;
  const { code, body } = error;
  try {
    const { message, reason } = (typeof body === 'string' ? JSON.parse(body) : body) as V1Status;
    return { code, message, reason };
  } catch {
    // A proxy's page, perhaps.
    return { code, message: typeof body === 'string' ? body.trim().slice(0, 200) : '' };
  }
}

function hintFor({ code, message = '' }: V1Status): string {
  if (code === 401) return '; check the credentials in the kubeconfig or spark.kubernetes.authenticate.*';
  return code === 403 && /^Forbidden$| cannot \w+ resource /.test(message) ? '; see deploy/kubernetes/rbac.yaml' : '';
}

export function explained({ config, namespace }: Access, what: string, thrown: unknown): ApiError {
  const error = thrown as Error;
  const request = `${what} in namespace "${namespace}"`;
  const status = statusOf(error);
  if (status) {
    const { code, message = 'no reason was given' } = status;
    return new ApiError(`Kubernetes refused to ${request} (${code}): ${message}${hintFor(status)}`, status);
  }
  const reason = error.name === 'AbortError' ? 'no answer came in time' : error.message.replace(/^.*, reason: /, '');
  return new ApiError(`cannot ask Kubernetes at ${config.getCurrentCluster()?.server} to ${request}: ${reason}`);
}

/** Whether the same request might succeed in a moment. Creations that race for one ResourceQuota get a Conflict. */
export function mayPass(thrown: unknown): boolean {
  const error = thrown as NodeJS.ErrnoException;
  const { code, reason } = statusOf(error) ?? {};
  if (code) return code === 429 || code >= 500 || reason === 'Conflict';
  return error.name === 'AbortError' || PASSING_FAULT.test(error.code ?? '');
}

export function unlessMissing(error: ApiError): void {
  if (error.status.code !== 404) throw error;
}

export function unlessTaken(error: ApiError): void {
  if (error.status.reason !== 'AlreadyExists') throw error;
}
