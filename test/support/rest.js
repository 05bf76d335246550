// A client of the REST API that holds every answer to the server's own OpenAPI document.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import Ajv from 'ajv/dist/2020.js';

export const ARROW = 'application/vnd.apache.arrow.stream';
export const NDJSON = 'application/x-ndjson';

export const basic = (user, password) => ({ authorization: `Basic ${btoa(`${user}:${password}`)}` });

const ajv = new Ajv({ validateFormats: false, allowUnionTypes: true });

function checkAnswer(document, method, path, { status, type, json }) {
  const matches = (template) => new RegExp(`^${template.replace(/{\w+}/g, '[^/]+')}(\\?|$)`).test(path);
  const operation = document.paths[Object.keys(document.paths).find(matches)]?.[method.toLowerCase()];
  const described = status >= 400 ? document.components.responses.Error : operation?.responses[status];
  assert.ok(described, `${method} ${path} has no documented status ${status}`);
  assert.ok(described.content ? described.content[type] : !type, `${method} ${path} does not document ${type}`);
  if (json) assert.ok(ajv.validate(described.content[type].schema, json), `${method} ${path}: ${ajv.errorsText()}`);
}

async function readAnswer(response) {
  const pieces = [];
  response.on('data', (piece) => pieces.push(piece)).on('error', () => {});
  await new Promise((resolve) => response.on('close', resolve));
  const { statusCode: status, headers, complete } = response;
  const bytes = Buffer.concat(pieces);
  const type = headers['content-type']?.split(';')[0];
  const json = complete && type === 'application/json' ? JSON.parse(bytes) : undefined;
  return { status, headers, complete, type, bytes, text: String(bytes), json, refusal: [status, json?.error?.code] };
}

export async function restClient({ httpPort: port }, defaults = {}) {
  /** The request is left for the caller to end. */
  const open = (method, path, headers) =>
    request({ host: '127.0.0.1', port, method, path, headers: { ...defaults, ...headers } }).on('error', () => {});
  const answerTo = async (outgoing) => readAnswer((await once(outgoing, 'response'))[0]);
  const { json: document } = await answerTo(open('GET', '/openapi.json').end());

  async function send(method, path, body, headers) {
    const isJson = body?.constructor === Object;
    const outgoing = open(method, path, { ...(isJson && { 'content-type': 'application/json' }), ...headers });
    const answer = await answerTo(outgoing.end(isJson ? JSON.stringify(body) : body));
    checkAnswer(document, method, path, answer);
    return answer;
  }

  async function succeeding(pending) {
    const { status, json, text } = await pending;
    assert.ok(status < 300, text);
    return json;
  }

  const query = (sql, more, accept) => send('POST', '/v1/query', { sql, ...more }, accept && { accept });
  const start = async (sql, more) => (await succeeding(send('POST', '/v1/queries', { sql, ...more }))).id;
  const status = (id, wait = 0) => succeeding(send('GET', `/v1/queries/${id}?wait=${wait}`));
  return {
    ...{ document, open, answerTo, send, query, start, status },
    get: (path, headers) => send('GET', path, undefined, headers),
    rows: async (sql, more) => (await succeeding(query(sql, more))).rows,
    finish: async (sql, more) => status(await start(sql, more), 60_000),
    session: async (settings) => (await succeeding(send('POST', '/v1/sessions', { settings }))).id,
    upload: (name, fields, type, body) =>
      send('POST', `/v1/tables/${encodeURIComponent(name)}?${new URLSearchParams(fields)}`, body, {
        'content-type': type,
      }),
  };
}
