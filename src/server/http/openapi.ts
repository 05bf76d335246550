// The OpenAPI document, made from the schemas of the routes.
import type { FastifyInstance, RouteOptions } from 'fastify';
import type { Schema } from './fields.js';
import { answer, ERROR, objectOf, STRING } from './routes/schemas.js';

const PATH_PARAMETER = /:(\w+)/g;

interface ObjectSchema {
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  /** In place of the rest, for a body that is not JSON. */
  readonly content?: Schema;
}

function parametersOf(url: string, { properties = {}, required = [] }: ObjectSchema = {}): Schema[] {
  return [
    ...[...url.matchAll(PATH_PARAMETER)].map(([, name]) => ({ name, in: 'path', required: true, schema: STRING })),
    ...Object.entries(properties).map(([name, { description, ...schema }]) => {
      return { name, in: 'query', description, required: required.includes(name), schema };
    }),
  ];
}

const bodyOf = (schema: ObjectSchema): Schema => ({
  required: schema.required?.length !== 0,
  content: schema.content ?? { 'application/json': { schema } },
});

function operationOf({ url, schema = {}, config }: RouteOptions): Schema {
  const { summary, querystring, body, response = { 200: answer('The answer.') } } = schema;
  return {
    summary,
    parameters: parametersOf(url, querystring as ObjectSchema | undefined),
    requestBody: body ? bodyOf(body) : undefined,
    responses: { ...(response as Schema), default: { $ref: '#/components/responses/Error' } },
    security: config?.isOpen ? [] : undefined,
  };
}

function documentOf(routes: readonly RouteOptions[]): Schema {
  const paths: Record<string, Record<string, Schema>> = {};
  for (const route of routes) {
    const path = route.url.replace(PATH_PARAMETER, '{$1}');
    (paths[path] ??= {})[String(route.method).toLowerCase()] = operationOf(route);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Bulti', version: '1' },
    paths,
    security: [{ basic: [] }, { bearer: [] }],
    components: {
      responses: { Error: answer('The request has failed.', objectOf({ error: ERROR })) },
      securitySchemes: { basic: { type: 'http', scheme: 'basic' }, bearer: { type: 'http', scheme: 'bearer' } },
    },
  };
}

/** It covers the routes with a summary that are added from here on. */
export function serveOpenApi(app: FastifyInstance): void {
  const routes: RouteOptions[] = [];
  app.addHook('onRoute', (route) => {
    if (route.schema?.summary && route.method !== 'HEAD') routes.push(route);
  });
  const schema = { summary: 'Get this document', response: { 200: answer('OpenAPI 3.1.', { type: 'object' }) } };
  app.get('/openapi.json', { schema, config: { isOpen: true } }, async () => documentOf(routes));
}
