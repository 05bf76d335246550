import { SqlError } from '../../../catalog/errors.js';
import { endpointUrl, type StorageSettings } from '../../../catalog/settings/storage.js';

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export interface S3Config {
  readonly endpoint: string;
  readonly region: string;
  readonly isPathStyle: boolean;
  /** Absent for anonymous requests. */
  readonly credentials?: Keys | { readonly metadataEndpoint: string };
  readonly partBytes: number;
  readonly retries: number;
  readonly retryInterval: number;
  readonly timeout: number;
}

const INSTANCE_METADATA = 'http://169.254.169.254';

const misconfigured = (message: string, hint?: string): SqlError => new SqlError('F0000', message, { hint });

/** The three parts come from one place, since a key from one and a token from the other could never work. */
function keysOf(settings: StorageSettings, env: NodeJS.ProcessEnv): Keys | undefined {
  const set = [
    settings['spark.hadoop.fs.s3a.access.key'],
    settings['spark.hadoop.fs.s3a.secret.key'],
    settings['spark.hadoop.fs.s3a.session.token'],
  ];
  const parts = set.some(Boolean) ? set : [env.AWS_ACCESS_KEY_ID, env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN];
  const [accessKeyId, secretAccessKey, sessionToken] = parts.map((part) => part?.trim() || undefined);
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken };
  if (!parts.some(Boolean)) return undefined;
  throw misconfigured(
    parts === set
      ? 'spark.hadoop.fs.s3a.access.key and spark.hadoop.fs.s3a.secret.key must be set together'
      : 'AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY must be set together',
  );
}

function credentialsOf(settings: StorageSettings, env: NodeJS.ProcessEnv): S3Config['credentials'] {
  switch (settings['spark.hadoop.fs.s3a.aws.credentials.provider']) {
    case 'anonymous':
      return undefined;
    case 'keys':
      return keysOf(settings, env);
    case 'instance':
      if (env.AWS_EC2_METADATA_DISABLED?.toLowerCase() === 'true') {
        throw misconfigured('S3 credentials are to come from instance metadata, but AWS_EC2_METADATA_DISABLED is set');
      }
      return { metadataEndpoint: env.AWS_EC2_METADATA_SERVICE_ENDPOINT || INSTANCE_METADATA };
  }
}

export function s3Config(settings: StorageSettings, env: NodeJS.ProcessEnv = process.env): S3Config {
  const written = settings['spark.hadoop.fs.s3a.endpoint'] || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  const named = settings['spark.hadoop.fs.s3a.endpoint.region'] || env.AWS_REGION || env.AWS_DEFAULT_REGION;
  if (!written && !named) {
    throw misconfigured(
      's3:// cannot be used: the server has neither a region nor an endpoint for it',
      'Start it with spark.hadoop.fs.s3a.endpoint.region or spark.hadoop.fs.s3a.endpoint, or with AWS_REGION.',
    );
  }
  const region = named || /\bs3\.([a-z]{2}(?:-[a-z]+)+-\d+)\.amazonaws\.com/.exec(written ?? '')?.[1] || 'us-east-1';
  if (!/^[\w-]+$/.test(region)) throw misconfigured(`"${region}" is not the name of an S3 region`);
  const url = endpointUrl(written || `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`);
  if (!url) throw misconfigured('AWS_ENDPOINT_URL_S3 or AWS_ENDPOINT_URL is not a host or an http(s) URL');
  const hasNoSubdomains = /^(localhost|[\d.]+|\[.*\])$/.test(url.hostname);
  return {
    endpoint: url.href,
    region,
    isPathStyle: settings['spark.hadoop.fs.s3a.path.style.access'] || hasNoSubdomains,
    credentials: credentialsOf(settings, env),
    partBytes: settings['spark.hadoop.fs.s3a.multipart.size'],
    retries: settings['spark.hadoop.fs.s3a.retry.limit'],
    retryInterval: settings['spark.hadoop.fs.s3a.retry.interval'],
    timeout: settings['spark.hadoop.fs.s3a.connection.timeout'],
  };
}
