import { SqlError } from '../../../catalog/errors.js';
import { S3_SCHEME } from '../paths.js';

interface Address {
  readonly bucket: string;
  /** Empty for the bucket itself. */
  readonly key: string;
}

export function addressOf(path: string): Address {
  const slash = path.indexOf('/', S3_SCHEME.length);
  const bucket = path.slice(S3_SCHEME.length, slash < 0 ? undefined : slash);
  const key = slash < 0 ? '' : path.slice(slash + 1);
  if (!/^[a-z0-9][\w.-]{0,254}$/i.test(bucket)) {
    // Hadoop once took keys in the URL, and those must not be repeated.
    if (bucket.includes(':') && path.includes('@')) {
      throw new SqlError('22023', 'an S3 location cannot hold credentials', {
        hint: 'Give them to the server, as spark.hadoop.fs.s3a.access.key and spark.hadoop.fs.s3a.secret.key.',
      });
    }
    throw new SqlError('22023', `"${bucket}" is not the name of an S3 bucket`);
  }
  // Servers and proxies resolve such steps, and would reach another key or bucket than the one that was named.
  if (/(^|\/)\.\.?(\/|$)/.test(key)) throw new SqlError('22023', `S3 path "${path}" has a "." or ".." step`);
  return { bucket, key };
}

export const pathOf = ({ bucket, key }: Address): string => `${S3_SCHEME}${bucket}${key && '/'}${key}`;

/** The one spelling of an `s3://` or `s3a://` location. */
export function normalS3Path(location: string): string {
  const { bucket, key } = addressOf(location.replace(/^s3a?:\/\//i, S3_SCHEME));
  return pathOf({ bucket, key: key.replace(/(?<!\/)\/+$/, '') });
}
