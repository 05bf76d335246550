// Turns the bytes of COPY FROM into values.
import { SqlError } from '../../../catalog/errors.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { parseBinary } from '../../../catalog/types/binary.js';
import { parseText } from '../../../catalog/types/text.js';
import type { SqlType } from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import type { CopyIn } from '../../../planner/binder/statements/portals/copy.js';
import { Pacer } from '../../flow.js';
import type { StatementContext } from '../statements/action.js';
import { BinaryRecords } from './binary-records.js';
import { LineRecords } from './line-records.js';
import { badCopyData, type CopyRecord, type RecordReader } from './records.js';

const BATCH_ROWS = 4096;
const BATCH_BYTES = 2 ** 20;
/** A message of any size is read in pieces, with a turn for other sessions between them. */
const PIECE_BYTES = 32 * 1024;
const SHOWN_CHARACTERS = 100;

type Bytes = AsyncIterable<Buffer> | Iterable<Buffer>;

function checkHeader(names: CopyRecord<unknown>, columns: readonly ColumnDefinition[]): void {
  if (names.length !== columns.length) {
    throw badCopyData(`wrong number of fields in header line: got ${names.length}, expected ${columns.length}`);
  }
  const place = columns.findIndex(({ name }, i) => name !== names[i]);
  if (place < 0) return;
  const got = names[place] === null ? 'null value' : `"${String(names[place])}"`;
  throw badCopyData(
    `column name mismatch in header line field ${place + 1}: got ${got}, expected "${columns[place].name}"`,
  );
}

function shown(field: unknown): string {
  if (typeof field !== 'string') return '';
  const characters = [...field.slice(0, 2 * SHOWN_CHARACTERS + 2)];
  return `: "${characters.slice(0, SHOWN_CHARACTERS).join('')}${characters.length > SHOWN_CHARACTERS ? '...' : ''}"`;
}

/** Gathers the rows of records, and says in an error which line and column it came from. */
class RowGatherer<Field> {
  rows: Value[][] = [];
  private expectsHeader: boolean;

  constructor(
    private readonly statement: CopyIn,
    readonly reader: RecordReader<Field>,
    private readonly parse: (field: Field, type: SqlType) => Present,
  ) {
    this.expectsHeader = statement.options.header === 'match';
  }

  /** No bytes is the end of the input. */
  add(bytes?: Buffer): void {
    try {
      for (const record of bytes ? this.reader.read(bytes) : this.reader.end()) {
        if (this.expectsHeader) checkHeader(record, this.statement.columns);
        else this.rows.push(this.rowOf(record));
        this.expectsHeader = false;
      }
    } catch (error) {
      throw this.placed(error, '');
    }
  }

  private rowOf(record: CopyRecord<Field>): Value[] {
    const { columns, table, shaping } = this.statement;
    if (record.length > columns.length) throw badCopyData('extra data after last expected column');
    return columns.map(({ name, type, notNull }, i) => {
      const field = record[i];
      if (field === undefined) throw badCopyData(`missing data for column "${name}"`);
      // A WHERE clause may yet leave the row out, and the write checks what is left.
      if (field === null && notNull && shaping.kind !== 'filter') {
        throw new SqlError(
          '23502',
          `null value in column "${name}" of relation "${table.name}" violates not-null constraint`,
        );
      }
      try {
        return field === null ? null : this.parse(field, type);
      } catch (error) {
        throw this.placed(error, `, column ${name}${shown(field)}`);
      }
    });
  }

  private placed(error: unknown, column: string): unknown {
    if (!(error instanceof SqlError) || error.details.context) return error;
    const context = `COPY ${this.statement.table.name}, line ${this.reader.line}${column}`;
    return new SqlError(error.code, error.message, { ...error.details, context });
  }
}

function gathererFor(statement: CopyIn, { environment, settings }: StatementContext) {
  const { options, columns } = statement;
  const maxBytes = settings.values.max_message_size;
  return options.format === 'binary'
    ? new RowGatherer(statement, new BinaryRecords(columns.length, maxBytes), (field, type) =>
        parseBinary(field, type, environment),
      )
    : new RowGatherer(statement, new LineRecords(options, maxBytes), (field, type) =>
        parseText(field, type, environment),
      );
}

/** Batches of rows with the input's columns. */
export async function* readCopyRows(
  input: Bytes,
  statement: CopyIn,
  context: StatementContext,
  signal: AbortSignal,
): AsyncGenerator<Value[][]> {
  const gatherer = gathererFor(statement, context);
  const pacer = new Pacer();
  let batchBytes = 0;
  for await (const bytes of input) {
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      const piece = bytes.subarray(start, start + PIECE_BYTES);
      gatherer.add(piece);
      batchBytes += piece.length;
      if (gatherer.rows.length >= (batchBytes >= BATCH_BYTES ? 1 : BATCH_ROWS)) {
        yield gatherer.rows.splice(0);
        batchBytes = 0;
      }
      await pacer.giveWay();
      signal.throwIfAborted();
    }
  }
  gatherer.add();
  if (gatherer.rows.length > 0) yield gatherer.rows;
}
