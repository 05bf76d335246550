// The formats, by name. All but Parquet are loaded on first use, so that their libraries slow nobody's start.
import { createRequire } from 'node:module';
import { unsupported } from '../../catalog/errors.js';
import type { StorageFormat } from '../../catalog/table.js';
import type { FileFormat, OutputFormat, ScanFormat } from './format.js';
import { parquet } from './parquet/index.js';

/** Operators cannot wait for `import()`, so no module that a format needs may have a top-level `await`. */
const require = createRequire(import.meta.url);

function lazy<Format>(module: string, name: string): () => Format {
  let format: Format | undefined;
  return () => (format ??= (require(module) as Record<string, Format>)[name]);
}

const FILE_FORMATS = new Map<string, () => FileFormat>([
  ['parquet', () => parquet],
  ['csv', lazy('./csv/index.js', 'csv')],
  ['tsv', lazy('./csv/index.js', 'tsv')],
  ['text', lazy('./text/plain-text.js', 'plainText')],
  ['pgtext', lazy('./text/postgres-text.js', 'postgresText')],
  ['json', lazy('./json/index.js', 'json')],
  ['avro', lazy('./avro/index.js', 'avro')],
  ['orc', lazy('./orc/index.js', 'orc')],
  ['arrow', lazy('./arrow/index.js', 'arrow')],
]);

/** What reads the tables of server/session/storage/sources/. */
const SOURCE_FORMATS = new Map<string, () => ScanFormat>([
  ['jdbc', lazy('./jdbc/index.js', 'jdbc')],
  ['delta', lazy('./delta/index.js', 'delta')],
]);

export const PLAIN_PARQUET: StorageFormat = { name: 'parquet', options: {} };

export function fileFormat(name: string): FileFormat {
  const load = FILE_FORMATS.get(name);
  if (load) return load();
  const names = [...FILE_FORMATS.keys(), ...SOURCE_FORMATS.keys()].sort();
  throw unsupported(`the format ${name}`, { hint: `The formats are ${names.join(', ')}.` });
}

export const scanFormat = (name: string): ScanFormat => SOURCE_FORMATS.get(name)?.() ?? fileFormat(name);

export function outputFormat(name: string): OutputFormat {
  const format = SOURCE_FORMATS.has(name) ? undefined : fileFormat(name);
  if (!format?.writing) throw unsupported(`writing the format ${name}`);
  return format as OutputFormat;
}
