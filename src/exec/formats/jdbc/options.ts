// Spark's options for a jdbc source, and the parameters of pgJDBC's URLs.
import { SqlError, unsupported } from '../../../catalog/errors.js';
import { quoteName } from '../../../catalog/identifiers.js';
import { booleanSetting } from '../../../catalog/settings/kinds.js';
import type { FormatOptions } from '../../../catalog/tables/table.js';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;

/** All that a connection is made from. Times are in seconds, and 0 is for ever. */
export interface Remote {
  readonly host: string;
  readonly port: number;
  readonly database: string;
  readonly user: string;
  readonly password?: string;
  readonly sslMode: (typeof SSL_MODES)[number];
  readonly sslFiles: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  readonly applicationName: string;
  readonly searchPath?: string;
  readonly connectTimeout: number;
  readonly queryTimeout: number;
}

export interface Partitioning {
  readonly column: string;
  readonly lower: string;
  readonly upper: string;
  readonly count: number;
}

export interface JdbcOptions {
  readonly remote: Remote;
  /** SQL, to follow FROM. */
  readonly from: string;
  /** For plans and messages. */
  readonly title: string;
  readonly partitioning?: Partitioning;
  /** 0 leaves it to the width of the rows. */
  readonly fetchSize: number;
  readonly pushesFilters: boolean;
}

const URL_PARAMETERS = [
  'user',
  'password',
  'ssl',
  'sslmode',
  'sslrootcert',
  'sslcert',
  'sslkey',
  'ApplicationName',
  'currentSchema',
  'connectTimeout',
];
const OPTIONS = [
  'url',
  'dbtable',
  'query',
  'driver',
  'partitionColumn',
  'lowerBound',
  'upperBound',
  'numPartitions',
  'fetchsize',
  'queryTimeout',
  'pushDownPredicate',
  ...URL_PARAMETERS,
];
const URL_FORM = /^jdbc:postgresql:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?(?:\/([^?]*))?(?:\?(.*))?$/is;
const NAME_PART = /"(?:[^"]|"")+"|[\p{L}_][\p{L}\p{N}_$]*/gu;
const MAX_PARTITIONS = 1000;
/** What a timer can wait for. */
const MAX_SECONDS = 2_000_000;

export const badOption = (message: string, hint?: string): SqlError =>
  new SqlError('22023', `jdbc: ${message}`, { hint });

function checkNames(given: readonly string[], known: readonly string[], what: string): void {
  const unknown = given.find((name) => !known.some((other) => other.toLowerCase() === name));
  if (unknown !== undefined)
    throw unsupported(`the jdbc ${what} "${unknown}"`, { hint: `There are ${known.join(', ')}.` });
}

function wholeNumber(options: FormatOptions, name: string, initial: number, min: number, max: number): number {
  const text = options[name.toLowerCase()]?.trim();
  if (text === undefined) return initial;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw badOption(`${name} must be a whole number from ${min} to ${max}, not "${text}"`);
}

function flag(options: FormatOptions, name: string, initial: boolean): boolean {
  const value = booleanSetting(initial, '').parse(options[name.toLowerCase()] ?? String(initial));
  if (value === undefined) throw badOption(`${name} must be true or false`);
  return value;
}

/** No message repeats the URL, which may hold a password. */
function parseUrl(url: string | undefined) {
  const hint = 'It has the form jdbc:postgresql://host:port/database?name=value.';
  if (url === undefined) throw badOption('the option url is missing', hint);
  const [, product = 'postgresql'] = /^jdbc:(\w+):/.exec(url) ?? [];
  if (product !== 'postgresql') throw unsupported(`a jdbc source other than PostgreSQL (${product})`);
  if (/^[^/]*\/\/[^/?@]*,[^/?@]*(\/|$)/.test(url)) throw unsupported('a list of hosts in a jdbc URL');
  const [isMatch, address, name, port = '5432', database = '', search = ''] = URL_FORM.exec(url) ?? [];
  if (!isMatch || Number(port) < 1 || Number(port) > 65535) throw badOption('the url is not valid', hint);
  const pairs = [...new URLSearchParams(search)].map(([key, value]) => [key.toLowerCase(), value]);
  // What follows an unescaped & in a password would be taken for a name, and shown.
  if (/password=[^&]*&(?![a-z]+=|ssl(&|$))/i.test(search))
    throw badOption('the url is not valid', 'Write & in a password as %26.');
  checkNames(
    pairs.map(([key]) => key),
    URL_PARAMETERS,
    'URL parameter',
  );
  const [[, decoded]] = new URLSearchParams(`=${database.replaceAll('&', '%26')}`);
  return { host: address ?? name, port: Number(port), database: decoded, parameters: Object.fromEntries(pairs) };
}

function remoteOf(options: FormatOptions): Remote {
  const { host, port, database, parameters } = parseUrl(options.url);
  const all: FormatOptions = { ...options, ...parameters };
  if ([database, ...Object.values(all)].some((text) => text.includes('\0'))) throw badOption('a value has a zero byte');
  if (!all.user) throw badOption('the option user is missing');
  const mode = all.sslmode ?? (all.ssl === '' || flag(all, 'ssl', false) ? 'verify-full' : 'prefer');
  const sslMode = SSL_MODES.find((known) => known === mode.toLowerCase());
  if (!sslMode) throw badOption(`sslmode must be one of ${SSL_MODES.join(', ')}`);
  return {
    host,
    port,
    database: database || all.user,
    user: all.user,
    password: all.password,
    sslMode,
    sslFiles: { ca: all.sslrootcert, cert: all.sslcert, key: all.sslkey },
    applicationName: all.applicationname || 'Bulti',
    searchPath: all.currentschema,
    connectTimeout: wholeNumber(all, 'connectTimeout', 10, 0, MAX_SECONDS),
    queryTimeout: wholeNumber(all, 'queryTimeout', 0, 0, MAX_SECONDS),
  };
}

/** As PostgreSQL reads a name: folded unless it is quoted. */
export const unquoted = (part: string): string =>
  /^".*"$/s.test(part)
    ? part.slice(1, -1).replaceAll('""', '"')
    : part.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

function sourceOf({ dbtable, query }: FormatOptions): Pick<JdbcOptions, 'from' | 'title'> {
  if ((dbtable === undefined) === (query === undefined)) throw badOption('give either dbtable or query');
  // The line break ends a comment.
  const subquery = (sql: string) => ({ from: `(${sql}\n) AS source`, title: 'query' });
  if (query !== undefined) return subquery(query.trimEnd().replace(/;$/, ''));
  const table = dbtable.trim();
  if (table.startsWith('(')) return subquery(`SELECT * FROM ${table}`);
  if (!/^x(\.x){0,2}$/.test(table.replace(NAME_PART, 'x'))) {
    throw badOption(`dbtable must be a table's name or a subquery in parentheses, not "${table}"`);
  }
  const parts = (table.match(NAME_PART) ?? []).map(unquoted);
  return { from: parts.map(quoteName).join('.'), title: parts.join('.') };
}

function partitioningOf(options: FormatOptions): Partitioning | undefined {
  const { partitioncolumn: column, lowerbound: lower, upperbound: upper, numpartitions } = options;
  const count = wholeNumber(options, 'numPartitions', 1, 1, MAX_PARTITIONS);
  if ([column, lower, upper].every((text) => text === undefined)) return undefined;
  if ([column, lower, upper, numpartitions].every((text) => text !== undefined)) return { column, lower, upper, count };
  throw badOption('partitionColumn, lowerBound, upperBound and numPartitions must be given together');
}

export function jdbcOptions(options: FormatOptions): JdbcOptions {
  checkNames(Object.keys(options), OPTIONS, 'option');
  const remote = remoteOf(options);
  const { driver = 'org.postgresql.Driver' } = options;
  if (driver !== 'org.postgresql.Driver') throw unsupported(`the jdbc driver ${driver}`);
  return {
    remote,
    ...sourceOf(options),
    partitioning: partitioningOf(options),
    fetchSize: wholeNumber(options, 'fetchsize', 0, 0, 1_000_000),
    pushesFilters: flag(options, 'pushDownPredicate', true),
  };
}
