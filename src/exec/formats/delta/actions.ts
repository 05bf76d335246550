// The actions of a Delta log that a reader needs, from its JSON and its Parquet files.
import type { FileIdentity } from '../../../catalog/tables/table.js';
import { typeFromText } from '../../../catalog/types/names.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import { Arena } from '../../memory/arena.js';
import { ALL_ROWS, BATCH_ROWS } from '../../memory/layout.js';
import { Memory } from '../../memory/memory.js';
import { readVector } from '../../memory/values.js';
import { identify, readWhole } from '../../storage/index.js';
import { ensure, FileFault, fileError } from '../errors.js';
import { readFooter } from '../parquet/metadata/footer.js';
import { ParquetReader } from '../parquet/reader.js';

/** Nothing in a log is taken to have its proper type until it has been checked. */
export type Fields = Readonly<Partial<Record<string, unknown>>>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const fieldsIn = (value: unknown): Fields => (isFields(value) ? value : {});

export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

/** A `Fields` may lack a key that every object inherits, such as a column named `constructor`. */
export const ownField = (fields: Fields, key: string): unknown =>
  Object.hasOwn(fields, key) ? fields[key] : undefined;

export function inLogFile<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    throw fileError(thrown, 'Delta log', path);
  }
}

export function parseObject(text: string, what: string): Fields {
  try {
    const parsed: unknown = JSON.parse(text);
    if (isFields(parsed)) return parsed;
  } catch {
    // It is reported as anything else that is not an object.
  }
  throw new FileFault(`${what} is not a JSON object`);
}

export function* jsonActions(file: FileIdentity): Generator<Fields> {
  const { buffer, length } = readWhole(file);
  const bytes = Buffer.from(buffer, 0, length);
  ensure(length > 0, 'it is empty');
  for (let start = 0, line = 1; start < length; line++) {
    const newline = bytes.indexOf(10, start);
    const end = newline < 0 ? length : newline;
    const text = bytes.toString('utf8', start, end);
    if (text.trim() !== '') yield parseObject(text, `line ${line}`);
    start = end + 1;
  }
}

/** A checkpoint's `remove` actions are only for VACUUM. */
const CHECKPOINT_COLUMNS = Object.entries({
  add: `path text, size bigint, modificationTime bigint, stats text, partitionValues map<text, text>,
    deletionVector struct<storageType: text, pathOrInlineDv: text, offset: bigint, sizeInBytes: bigint, cardinality: bigint>`,
  metaData:
    'format struct<provider: text>, schemaString text, partitionColumns array<text>, configuration map<text, text>',
  protocol: 'minReaderVersion bigint, readerFeatures array<text>',
  sidecar: 'path text',
}).map(([name, fields]) => ({ name, type: typeFromText(fields), nullable: true }));

/** Reserved, and backed only as far as it is used. */
const CHECKPOINT_MEMORY_BYTES = 512 << 20;
let memory: Memory | undefined;

function asJson(value: Value, type: SqlType): unknown {
  if (!Array.isArray(value)) return typeof value === 'bigint' ? Number(value) : value;
  const items = value as readonly Value[];
  if (type.kind === 'map') return Object.fromEntries(items as readonly [string, Value][]);
  if (type.kind !== 'struct') return items;
  return Object.fromEntries(type.fields.map((field, i) => [field.field, asJson(items[i], field.type)]));
}

function* parquetActions(file: FileIdentity): Generator<Fields> {
  const arena = new Arena((memory ??= new Memory(CHECKPOINT_MEMORY_BYTES)));
  const reader = new ParquetReader(arena, file, CHECKPOINT_COLUMNS);
  try {
    for (const index of readFooter(file).rowGroups.keys()) {
      const group = reader.openRowGroup(index);
      for (let first = 0; first < group.rows; first += BATCH_ROWS) {
        const rows = Math.min(BATCH_ROWS, group.rows - first);
        for (const [i, { name, type }] of CHECKPOINT_COLUMNS.entries()) {
          group.columns[i].advance(rows);
          for (const value of readVector(arena.memory, group.columns[i].read(ALL_ROWS, rows), type, rows)) {
            if (value !== null) yield { [name]: asJson(value, type) };
          }
        }
      }
    }
  } finally {
    reader.close();
  }
}

export const actionsIn = (path: string): Iterable<Fields> =>
  (path.endsWith('.json') ? jsonActions : parquetActions)(identify(path));
