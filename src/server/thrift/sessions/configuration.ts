// The map that a client sends with OpenSession.
import { unsupported } from '../../../catalog/errors.js';
import { actingAsAnother } from '../wire/sasl.js';

/** Hive's JDBC driver asks for one, and takes the server's answer. */
export const FETCH_SIZE_KEY = 'hive.server2.thrift.resultset.default.fetch.size';
const DEFAULT_FETCH_SIZE = 1000;

interface SessionConfiguration {
  readonly settings: Readonly<Record<string, string>>;
  readonly database: string;
  readonly schema?: string;
  readonly fetchSize: number;
}

export function readConfiguration(entries: ReadonlyMap<string, string>, user: string): SessionConfiguration {
  const settings = new Map([['spark.sql.dialect', 'spark']]);
  for (const [key, value] of entries) {
    const name = key.replace(/^set:(hiveconf:)?/, '');
    if (key === 'use:database' || key === 'use:catalog') continue;
    if (name.includes(':')) throw unsupported(`the session configuration "${key}"`);
    if (name === 'hive.server2.proxy.user' && value !== user) throw actingAsAnother();
    settings.set(name, value);
  }
  const fetchSize = settings.get(FETCH_SIZE_KEY) ?? '';
  return {
    settings: Object.fromEntries(settings),
    database: entries.get('use:catalog') || 'spark_catalog',
    schema: entries.get('use:database') || undefined,
    fetchSize: /^[1-9]\d{0,8}$/.test(fetchSize) ? Number(fetchSize) : DEFAULT_FETCH_SIZE,
  };
}
