import {
  booleanSetting,
  bytesSetting,
  durationSetting,
  integerSetting,
  MB,
  secretSetting,
  type SettingDefinition,
  textSetting,
} from './kinds.js';

type CredentialSource = 'keys' | 'anonymous' | 'instance';

/** Ours, and Hadoop's classes without their packages. */
const CREDENTIAL_SOURCES = new Map<string, CredentialSource>([
  ['keys', 'keys'],
  ['simpleawscredentialsprovider', 'keys'],
  ['temporaryawscredentialsprovider', 'keys'],
  ['anonymous', 'anonymous'],
  ['anonymousawscredentialsprovider', 'anonymous'],
  ['instance', 'instance'],
  ['iaminstancecredentialsprovider', 'instance'],
  ['instanceprofilecredentialsprovider', 'instance'],
]);

const credentialSource: SettingDefinition<CredentialSource> = {
  initial: 'keys',
  doc: "`keys` signs with the keys that are set, if any; `anonymous` never signs; `instance` asks EC2's instance metadata.",
  expects: 'one of keys, anonymous, instance',
  parse: (text) =>
    CREDENTIAL_SOURCES.get(
      text
        .trim()
        .replace(/^[\w.]*\./, '')
        .toLowerCase(),
    ),
  format: String,
};

const endpoint: SettingDefinition<string> = {
  ...textSetting('', "The S3 server, if it is not Amazon's; by default `AWS_ENDPOINT_URL_S3` or `AWS_ENDPOINT_URL`."),
  expects: 'a host or an http(s) URL',
  parse: (text) => (text === '' || endpointUrl(text) ? text : undefined),
};

const warehouse: SettingDefinition<string> = {
  ...textSetting(
    '',
    "Puts managed tables' files on S3, and not in the data directory, which then remembers the place.",
  ),
  expects: 'an s3:// URL',
  parse: (text) => (/^(s3a?:\/\/[^:/]+(\/.*)?)?$/i.test(text) ? text : undefined),
};

/** Undefined unless it is a host with an optional scheme, port and path. */
export function endpointUrl(text: string): URL | undefined {
  const written = text.includes('://') ? text : `https://${text}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  const isPlain = url && !(url.username || url.password || url.search || url.hash);
  return isPlain && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** How the server reaches object stores. Fixed when it starts. */
export const STORAGE_SETTINGS = {
  'spark.sql.warehouse.dir': warehouse,
  'spark.hadoop.fs.s3a.access.key': secretSetting('The id of the S3 key; by default `AWS_ACCESS_KEY_ID`.'),
  'spark.hadoop.fs.s3a.secret.key': secretSetting('The secret of the S3 key; by default `AWS_SECRET_ACCESS_KEY`.'),
  'spark.hadoop.fs.s3a.session.token': secretSetting(
    'The token of a temporary S3 key; by default `AWS_SESSION_TOKEN`.',
  ),
  'spark.hadoop.fs.s3a.aws.credentials.provider': credentialSource,
  'spark.hadoop.fs.s3a.endpoint': endpoint,
  'spark.hadoop.fs.s3a.endpoint.region': textSetting(
    '',
    "The buckets' region; by default `AWS_REGION` or `AWS_DEFAULT_REGION`.",
  ),
  'spark.hadoop.fs.s3a.path.style.access': booleanSetting(false, "Name the bucket in a URL's path, not in its host."),
  'spark.hadoop.fs.s3a.multipart.size': bytesSetting(8 * MB, 'A larger object is uploaded in parts of this size.', {
    min: 5 * MB,
    max: 256 * MB,
  }),
  'spark.hadoop.fs.s3a.retry.limit': integerSetting(7, 'How often a failed S3 request is sent again.', { max: 100 }),
  'spark.hadoop.fs.s3a.retry.interval': durationSetting(100, 'The wait before the first retry. It doubles, up to 20s.'),
  'spark.hadoop.fs.s3a.connection.timeout': durationSetting(
    30_000,
    'An S3 request fails when its connection is silent for this long; 0 for never.',
  ),
};

export type StorageSettings = {
  readonly [Name in keyof typeof STORAGE_SETTINGS]: (typeof STORAGE_SETTINGS)[Name]['initial'];
};
