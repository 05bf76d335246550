// The formats, by name. All but Parquet are loaded on first use, so that their libraries slow nobody's start.
import { createRequire } from 'node:module';
import { unsupported } from '../../catalog/errors.js';
import { FORMATS } from '../../catalog/tables/formats.js';
import type { StorageFormat } from '../../catalog/tables/table.js';
import type { FileFormat, OutputFormat, ScanFormat } from './format.js';
import { parquet } from './parquet/index.js';

/** Operators cannot wait for `import()`, so no module that a format needs may have a top-level `await`. */
const require = createRequire(import.meta.url);

const loaded = new Map<string, ScanFormat>([['parquet', parquet]]);

export const PLAIN_PARQUET: StorageFormat = { name: 'parquet', options: {} };

const unknownFormat = (name: string): Error =>
  unsupported(`the format ${name}`, { hint: `The formats are ${[...FORMATS.keys()].sort().join(', ')}.` });

export function scanFormat(name: string): ScanFormat {
  const entry = FORMATS.get(name);
  if (!entry) throw unknownFormat(name);
  if (!loaded.has(name)) loaded.set(name, require(`./${entry.module}`)[entry.exportedAs ?? name]);
  return loaded.get(name) as ScanFormat;
}

export function fileFormat(name: string): FileFormat {
  if (FORMATS.get(name)?.isSource) throw unknownFormat(name);
  return scanFormat(name) as FileFormat;
}

export function outputFormat(name: string): OutputFormat {
  const format = FORMATS.get(name)?.isSource ? undefined : fileFormat(name);
  if (!format?.writing) throw unsupported(`writing the format ${name}`);
  return format as OutputFormat;
}
