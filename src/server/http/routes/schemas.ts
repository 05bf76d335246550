// The JSON Schemas of answers, for the OpenAPI document.
import type { Schema } from '../fields.js';

type Properties = Readonly<Record<string, Schema>>;

export const STRING = { type: 'string' };
export const INTEGER = { type: 'integer' };
export const BOOLEAN = { type: 'boolean' };
const NUMBER = { type: 'number' };

export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const oneOf = (...words: string[]): Schema => ({ type: 'string', enum: words });

export const objectOf = (always: Properties, sometimes: Properties = {}): Schema => ({
  type: 'object',
  properties: { ...always, ...sometimes },
  required: Object.keys(always),
  additionalProperties: false,
});

export const answer = (description: string, schema?: Schema): Schema =>
  schema ? { description, content: { 'application/json': { schema } } } : { description };

const integers = (...names: string[]): Schema => objectOf(Object.fromEntries(names.map((name) => [name, INTEGER])));

export const ERROR = objectOf(
  { code: { ...STRING, description: 'The SQLSTATE.' }, message: STRING },
  { position: INTEGER, detail: STRING, hint: STRING, context: STRING },
);

export const NOTICES = listOf(
  objectOf({ severity: oneOf('NOTICE', 'WARNING'), code: STRING, message: STRING }, { detail: STRING }),
);

export const COLUMNS = listOf(objectOf({ name: STRING, type: STRING }));

const STATE = oneOf('queued', 'running', 'finished', 'failed', 'cancelled');

const PROGRESS = objectOf({
  state: STATE,
  elapsedMs: NUMBER,
  rows: INTEGER,
  stages: integers('total', 'finished'),
  tasks: integers('total', 'running', 'succeeded', 'failed', 'cancelled'),
  inputBytes: INTEGER,
  fraction: { ...NUMBER, minimum: 0, maximum: 1 },
});

export const QUERY_STATUS = objectOf(
  { id: STRING, state: STATE, rowCount: INTEGER, notices: NOTICES },
  { queryId: INTEGER, columns: COLUMNS, isTruncated: BOOLEAN, tag: STRING, error: ERROR, progress: PROGRESS },
);

export const RESULT: Schema = {
  description: 'The rows, in the format that Accept asks for. A failure after the first rows breaks the transfer.',
  content: {
    'application/json': {
      schema: objectOf({ columns: COLUMNS, rows: listOf(listOf({})), command: STRING }, { notices: NOTICES }),
    },
    'application/x-ndjson': { schema: STRING },
    'text/csv': { schema: STRING },
    'application/vnd.apache.arrow.stream': { schema: { ...STRING, format: 'binary' } },
  },
};
