import type { FastifyRequest } from 'fastify';
import { SqlError } from '../../../catalog/errors.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { MAX_NAME_BYTES } from '../../../catalog/identifiers.js';
import { FORMATS } from '../../../catalog/tables/formats.js';
import { HttpError } from '../errors.js';
import { checkedText, choice, flag, invalid, readQueryString, schemaOf, text } from '../fields.js';
import type { Routes } from '../plugin.js';
import { describeColumns } from '../results/format.js';
import { untilClientLeaves } from '../results/response.js';
import type { HttpSessions } from '../sessions/http-sessions.js';
import type { Turn } from '../sessions/shared-session.js';
import { Loader, MODES, type Upload } from '../upload/loader.js';
import { withStagedFile } from '../upload/staging.js';
import { answer, COLUMNS, INTEGER, NOTICES, objectOf, STRING } from './schemas.js';
import { SESSION_ID } from './sessions.js';

const OPTION_PREFIX = 'option.';

/** By media type. */
const UPLOADS = new Map(
  [...FORMATS].flatMap(([format, { mediaTypes = [], isText = false }]) =>
    mediaTypes.map((type) => [type, { format, isText }] as const),
  ),
);

const TARGET = {
  schema: text('By default, the search path decides.'),
  mode: choice('What to do if the table exists: fail, add to it, or replace it.', MODES),
  temporary: flag('The table belongs to the session.'),
  session: SESSION_ID,
};

const SCHEMA = {
  summary: `Load a file into a table. Each ${OPTION_PREFIX}NAME in the query string is an option of its format`,
  querystring: schemaOf(TARGET),
  body: {
    content: Object.fromEntries([...UPLOADS.keys()].map((type) => [type, { schema: { ...STRING, format: 'binary' } }])),
  },
  response: {
    200: answer(
      'It is loaded.',
      objectOf({ schema: STRING, name: STRING, rowCount: INTEGER, columns: COLUMNS, notices: NOTICES }),
    ),
  },
};

type UploadRequest = FastifyRequest<{ Params: { name: string }; Querystring: Record<string, unknown> }>;

function checkedName(name: string, what: string): string {
  if (name !== '' && Buffer.byteLength(name) <= MAX_NAME_BYTES) return checkedText(name, what);
  throw new SqlError('42622', `${what} must have 1 to ${MAX_NAME_BYTES} bytes`);
}

function formatOf({ headers }: UploadRequest): Pick<Upload, 'format' | 'isText'> {
  const { 'content-type': type = '', 'content-encoding': encoding = 'identity' } = headers;
  if (encoding !== 'identity') {
    const hint = 'A gzipped CSV file is recognised without the header.';
    throw new HttpError(415, '0A000', `the Content-Encoding "${encoding}" is not supported`, hint);
  }
  const format = UPLOADS.get(type.split(';')[0].trim().toLowerCase());
  if (format) return format;
  const hint = `The Content-Type must be one of ${[...UPLOADS.keys()].join(', ')}.`;
  throw new HttpError(415, '0A000', `an upload of "${type}" is not supported`, hint);
}

function readUpload(request: UploadRequest): Upload & { session?: string } {
  const options = new Map<string, string>();
  const others: Record<string, unknown> = Object.create(null);
  for (const [key, value] of Object.entries(request.query)) {
    if (!key.startsWith(OPTION_PREFIX)) {
      others[key] = value;
      continue;
    }
    const name = checkedName(key.slice(OPTION_PREFIX.length).toLowerCase(), "an option's name");
    if (options.has(name) || typeof value !== 'string') throw invalid(`the query string has "${key}" more than once`);
    options.set(name, checkedText(value, `"${key}"`));
  }
  const {
    temporary,
    schema = temporary ? TEMPORARY_SCHEMA : undefined,
    mode = 'create',
    session,
  } = readQueryString(TARGET, others);
  if (temporary && schema !== TEMPORARY_SCHEMA) throw invalid('a temporary table cannot be given a schema');
  if (schema === TEMPORARY_SCHEMA && session === undefined) throw invalid('a temporary table needs a session');
  const table = { schema, name: checkedName(request.params.name, "the table's name") };
  return { table, mode, options, session, ...formatOf(request) };
}

export const tableRoutes: Routes<{ sessions: HttpSessions }> = (app, { database, sessions }, done) => {
  // The body is left unread until the user is known to have the privileges.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, parsed) => parsed(null));

  app.post('/v1/tables/:name', { schema: SCHEMA }, async (request: UploadRequest, reply) => {
    const upload = readUpload(request);
    const turn: Turn = { controller: untilClientLeaves(reply), notices: [] };
    const { signal } = turn.controller;
    const staging = { warehouse: database.warehouse, maxBytes: database.settings.http_max_upload_size, signal };
    return sessions.forRequest(request, upload.session).run(turn, async (session) => {
      const loader = new Loader(session, upload, signal);
      const { rowCount, notices } = await withStagedFile(request.raw, staging, (path) =>
        loader.load(path, turn.notices),
      );
      const { schema, name, columns } = session.catalog().entry(loader.place);
      return { schema, name, rowCount, columns: describeColumns(columns), notices };
    });
  });
  done();
};
