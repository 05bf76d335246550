import type { FastifyReply, FastifyRequest } from 'fastify';
import { type CatalogRelation, nounOf, relationNamed, type Schema } from '../../../catalog/state.js';
import { TEMPORARY_SCHEMA } from '../../../catalog/changes/temporary.js';
import { typeName } from '../../../catalog/types/names.js';
import { Pacer } from '../../flow.js';
import type { Guard } from '../../session/access/guard.js';
import { HttpError } from '../errors.js';
import { flag, readQueryString, schemaOf } from '../fields.js';
import type { Routes } from '../plugin.js';
import { untilClientLeaves } from '../results/response.js';
import type { HttpSessions } from '../sessions/http-sessions.js';
import { answer, BOOLEAN, listOf, objectOf, oneOf, STRING } from './schemas.js';
import { SESSION_ID } from './sessions.js';

const LISTING = { columns: flag("Give each table's columns too."), session: SESSION_ID };
const LOOKUP = { session: SESSION_ID };

const COMMENT = { type: ['string', 'null'] };
const COLUMNS = listOf(objectOf({ name: STRING, type: STRING, nullable: BOOLEAN, comment: COMMENT }));
const TABLE = { name: STRING, kind: oneOf('table', 'view') };
const CATALOG = objectOf({
  schemas: listOf(objectOf({ name: STRING, tables: listOf(objectOf(TABLE, { columns: COLUMNS })) })),
});
const DETAIL = objectOf(
  { schema: STRING, ...TABLE, comment: COMMENT, columns: COLUMNS },
  { format: STRING, isManaged: BOOLEAN },
);

const SCHEMAS = {
  list: {
    summary: 'List the schemas, tables and views that the user has a privilege on',
    querystring: schemaOf(LISTING),
    response: { 200: answer('The catalog.', CATALOG) },
  },
  get: {
    summary: 'Describe a table or view',
    querystring: schemaOf(LOOKUP),
    response: { 200: answer('The table or view.', DETAIL) },
  },
};

const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);

const columnsOf = ({ columns }: CatalogRelation) =>
  columns.map(({ name, type, notNull, comment = null }) => ({
    name,
    type: typeName(type),
    nullable: !notNull,
    comment,
  }));

async function listCatalog(guard: Guard, withColumns: boolean) {
  const { state } = guard;
  const isListed = ({ name, relations }: Schema): boolean =>
    name === TEMPORARY_SCHEMA ? relations.size > 0 : guard.mayUse(name);
  const pacer = new Pacer();
  const schemas = [];
  for (const schema of [...state.schemas.values()].filter(isListed).sort(byName)) {
    const tables = [];
    for (const oid of schema.relations.values()) {
      const relation = state.relations.get(oid) as CatalogRelation;
      await pacer.giveWay();
      if (!guard.hasAnyPrivilege(relation)) continue;
      tables.push({
        name: relation.name,
        kind: nounOf(relation),
        columns: withColumns ? columnsOf(relation) : undefined,
      });
    }
    schemas.push({ name: schema.name, tables: tables.sort(byName) });
  }
  return { schemas };
}

function describe(guard: Guard, schema: string, name: string) {
  const relation = relationNamed(guard.state, schema, name);
  if (!relation || !guard.mayUse(schema) || !guard.hasAnyPrivilege(relation)) return undefined;
  const storage = relation.kind === 'view' ? {} : { format: relation.format, isManaged: relation.kind === 'managed' };
  return {
    schema,
    name,
    kind: nounOf(relation),
    comment: relation.comment ?? null,
    ...storage,
    columns: columnsOf(relation),
  };
}

export const catalogRoutes: Routes<{ sessions: HttpSessions }> = (app, { sessions }, done) => {
  const look = <Found>(
    request: FastifyRequest,
    reply: FastifyReply,
    id: string | undefined,
    at: (guard: Guard) => Found,
  ) =>
    sessions
      .forRequest(request, id)
      .run({ controller: untilClientLeaves(reply), notices: [] }, (session) => at(session.catalog().guard));

  app.get('/v1/catalog', { schema: SCHEMAS.list }, async (request, reply) => {
    const { columns = false, session } = readQueryString(LISTING, request.query);
    return look(request, reply, session, (guard) => listCatalog(guard, columns));
  });

  app.get<{ Params: { schema: string; table: string } }>(
    '/v1/catalog/:schema/:table',
    { schema: SCHEMAS.get },
    async (request, reply) => {
      const { schema, table } = request.params;
      const { session } = readQueryString(LOOKUP, request.query);
      const found = await look(request, reply, session, (guard) => describe(guard, schema, table));
      if (found) return found;
      throw new HttpError(
        404,
        '42P01',
        `relation "${schema}.${table}" does not exist, or the user has no privilege on it`,
      );
    },
  );
  done();
};
