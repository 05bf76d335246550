// The cases share one server, which has a password and small limits.
import { basic, restClient } from '../support/rest.js';
import { startServer } from '../support/server.js';
import { accessCases } from './access.cases.js';
import { formatCases } from './formats.cases.js';
import { queryCases } from './queries.cases.js';
import { sessionCases } from './sessions.cases.js';
import { uploadCases } from './uploads.cases.js';

const conf = {
  'spark.driver.maxResultSize': '2MB',
  http_max_held_size: '3MB',
  http_max_upload_size: '1MB',
  max_connections: 12,
};

describe('the REST API', () => {
  const shared = {
    /** A client for a new role, whose password is its name. */
    async newUser(name) {
      await shared.owner.rows(`CREATE ROLE ${name} LOGIN PASSWORD '${name}'`);
      return restClient(shared.server, basic(name, name));
    },
  };
  before(async () => {
    shared.server = await startServer({ executors: 1, password: 'secret', conf });
    shared.owner = await restClient(shared.server, basic('bulti', 'secret'));
  });
  after(() => shared.server?.stop());

  describe('formats', () => formatCases(shared));
  describe('sessions', () => sessionCases(shared));
  describe('asynchronous queries', () => queryCases(shared));
  describe('uploads', () => uploadCases(shared));
  describe('access', () => accessCases(shared));
});
