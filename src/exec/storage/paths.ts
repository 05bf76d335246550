// A path is either the system's own or `s3://bucket/key`, where the key is taken as written, with no escapes.
import { dirname, join, posix } from 'node:path';

export const S3_SCHEME = 's3://';

export const isRemote = (path: string): boolean => path.startsWith(S3_SCHEME);

export function joinPath(base: string, ...steps: readonly string[]): string {
  if (!isRemote(base)) return join(base, ...steps);
  return [base.replace(/\/$/, ''), ...steps.filter(Boolean)].join('/');
}

/** A bucket is its own parent, as the root folder is. */
export function parentPath(path: string): string {
  if (!isRemote(path)) return dirname(path);
  return path.includes('/', S3_SCHEME.length) ? posix.dirname(path) : path;
}
