import { SqlError } from '../../../catalog/errors.js';

/** The fields of one row as they were sent: text, or bytes in binary form. */
export type CopyRecord<Field> = (Field | null)[];

/** Cuts COPY's input into records, wherever its pieces happen to end. */
export interface RecordReader<Field> {
  /** The line that is being read, from 1. In the binary format it counts rows. */
  readonly line: number;
  /** The records that these bytes complete. */
  read(bytes: Buffer): Iterable<CopyRecord<Field>>;
  /** The last record, if the input may stop where it did. */
  end(): Iterable<CopyRecord<Field>>;
}

export const badCopyData = (message: string, hint?: string): SqlError =>
  new SqlError('22P04', message, hint ? { hint } : {});

export const rowTooLong = (limit: number): SqlError =>
  new SqlError('54000', `a row of COPY is over the limit of ${limit} bytes`, {
    hint: "The limit is the server's max_message_size.",
  });
