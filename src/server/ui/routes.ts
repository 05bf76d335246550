import { SqlError } from '../../catalog/errors.js';
import { documentedFunctions, usageOf } from '../function-docs.js';
import type { Routes } from '../http/plugin.js';
import { Asset } from './asset.js';
import { sendPage } from './page.js';
import type { FunctionHelp } from './shapes.js';

const ASSETS = [
  new Asset('app.js', 'text/javascript'),
  new Asset('app.css', 'text/css'),
  new Asset('icon.svg', 'image/svg+xml'),
  new Asset('licenses.txt', 'text/plain'),
];

/** The page holds no data, and has to load before anyone can sign in. */
const OPEN = { config: { isOpen: true } };

function functionHelp(): FunctionHelp[] {
  const usagesByName = new Map<string, FunctionHelp['usages']>();
  for (const fn of documentedFunctions()) {
    const { name, doc } = fn;
    if (!/^[a-z]\w*$/i.test(name)) continue;
    usagesByName.set(name, [...(usagesByName.get(name) ?? []), { signature: usageOf(fn), doc }]);
  }
  return [...usagesByName].map(([name, usages]) => ({ name, usages }));
}

export const uiRoutes: Routes = (app, { database }, done) => {
  let sampleInTheMaking: Promise<void> | undefined;

  app.get('/', OPEN, (_request, reply) => sendPage(reply, database.accounts.needPassword));
  for (const asset of ASSETS) app.get(`/ui/${asset.name}`, OPEN, (request, reply) => asset.send(request, reply));
  app.get('/ui/functions', functionHelp);
  app.post('/ui/sample', async ({ user }, reply) => {
    if (!database.accounts.rightsOf(user).isSuperuser) {
      throw new SqlError('42501', 'only a superuser may create the sample data');
    }
    await (sampleInTheMaking ??= database.createSample().finally(() => (sampleInTheMaking = undefined)));
    return reply.code(204).send();
  });
  done();
};
