// JSON and NDJSON. Both have the columns, each row and the ending on lines of their own.
import type { SqlType } from '../../../catalog/types/type.js';
import type { ByteWriter } from '../../encoding/byte-writer.js';
import { EXACT_DIGITS, jsonEncoder, jsonFormOf } from '../../encoding/json-value.js';
import type { ResultColumn } from '../../session/session.js';
import { errorBody } from '../errors.js';
import { describeColumns, type EncoderFactory, type Outcome } from './format.js';
import { bytesMatching, holdsAny, type LineWriter, rewrite, writeLines } from './lines.js';

const [QUOTE, COMMA, OPEN, CLOSE, LF, LETTER_T, NINE] = Buffer.from('",[]\nt9');
const [NULL, TRUE, FALSE] = ['null', 'true', 'false'].map((word) => Buffer.from(word));
const NEEDS_ESCAPE = bytesMatching(/["\\]|[^ -\xff]/);

/** Turns the text that has just been written into JSON. */
type Finisher = (out: ByteWriter, from: number) => void;

function finisherOf(type: SqlType): Finisher {
  const encode = jsonEncoder(type);
  switch (jsonFormOf(type)) {
    case 'integer':
      return () => undefined;
    case 'boolean':
      return (out, from) => {
        out.length = from;
        out.copy(out.bytes[from] === LETTER_T ? TRUE : FALSE);
      };
    case 'decimal':
      return (out, from) => out.length - from > EXACT_DIGITS && rewrite(out, from, encode);
    case 'float':
      // NaN and the infinities end in a letter.
      return (out, from) => out.bytes[out.length - 1] > NINE && rewrite(out, from, encode);
    case 'string':
      return (out, from) => {
        if (!holdsAny(out, from + 1, NEEDS_ESCAPE)) out.byte(QUOTE);
        else rewrite(out, from, (opened) => encode(opened.slice(1)));
      };
    default:
      return (out, from) => rewrite(out, from, encode);
  }
}

function arrayWriter(columns: readonly ResultColumn[]): LineWriter {
  const finishers = columns.map(({ type }) => finisherOf(type));
  const isString = columns.map(({ type }) => jsonFormOf(type) === 'string');
  return (out, rows, row) => {
    out.byte(OPEN);
    for (let column = 0; column < finishers.length; column++) {
      if (column > 0) out.byte(COMMA);
      const from = out.length;
      if (isString[column]) out.byte(QUOTE);
      if (rows.writeCell(out, row, column)) {
        finishers[column](out, from);
      } else {
        out.length = from;
        out.copy(NULL);
      }
    }
    out.byte(CLOSE);
  };
}

const endingOf = ({ tag, notices }: Outcome): string =>
  JSON.stringify({ command: tag, notices: notices.length > 0 ? notices : undefined });

export const json: EncoderFactory = (columns, environment) => {
  const writeArray = arrayWriter(columns);
  let hasRows = false;
  const line: LineWriter = (out, rows, row) => {
    if (hasRows) out.byte(COMMA);
    hasRows = true;
    writeArray(out.byte(LF), rows, row);
  };
  return {
    head: (out) => out.text(`{"columns":${JSON.stringify(describeColumns(columns))},"rows":[`),
    rows: (out, chunk) => writeLines(out, chunk, environment, line),
    tail: (out, outcome) => out.text(`\n],${endingOf(outcome).slice(1)}\n`),
    failure: (out, error) => out.text(`\n${errorBody(error)}`),
  };
};

export const ndjson: EncoderFactory = (columns, environment) => {
  const writeArray = arrayWriter(columns);
  const line: LineWriter = (out, rows, row) => {
    writeArray(out, rows, row);
    out.byte(LF);
  };
  return {
    head: (out) => out.text(`${JSON.stringify({ columns: describeColumns(columns) })}\n`),
    rows: (out, chunk) => writeLines(out, chunk, environment, line),
    tail: (out, outcome) => out.text(`${endingOf(outcome)}\n`),
    failure: (out, error) => out.text(errorBody(error)),
  };
};
