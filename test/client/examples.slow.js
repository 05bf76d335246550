import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { useServer } from '../support/session.js';

const pathOf = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
const cellsOf = (text) =>
  text
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim())
        .join('|'),
    );

/** Runs the notebook in a real kernel, and prints its outputs as JSON. */
const RUN_NOTEBOOK = `import json, sys, nbclient, nbformat
notebook = nbclient.execute(nbformat.read(sys.argv[1], 4))
print(json.dumps([output for cell in notebook.cells for output in cell.get("outputs", [])]))`;

describe('the examples', () => {
  const db = useServer({ password: 'example' });
  const run = async (command, args) => {
    const { port, httpPort } = db.server;
    const env = { ...process.env, BULTI_URL: `http://127.0.0.1:${httpPort}`, BULTI_PASSWORD: 'example' };
    Object.assign(env, { PGHOST: '127.0.0.1', PGPORT: port, PGPASSWORD: 'example' });
    return (await promisify(execFile)(command, args, { env })).stdout;
  };
  const example = (name) => run(process.execPath, [pathOf(name)]);

  it('count words', async () => {
    assert.deepEqual(cellsOf(await example('word-count.js')), [
      'word|count',
      'the|7',
      'a|5',
      'fire|5',
      'spark|5',
      'and|3',
    ]);
  });

  it('search a log', async () => {
    const output = await example('error-search.js');
    assert.match(output, /^5 errors, 3 of them timeouts$/m);
    assert.deepEqual(cellsOf(output), ['service|count', 'payments|3', 'stock|1', 'web|1']);
  });

  it('estimate pi', async () => {
    // The standard error is 0.0005.
    assert.ok(Math.abs(Number(/roughly (.*)/.exec(await example('pi.js'))[1]) - Math.PI) < 0.005);
  });

  it('rank the students of each course', async () => {
    assert.deepEqual(cellsOf(await example('course-ranking.js')), [
      'course|place|student|average',
      'Algebra|1|Student C|91.5',
      'Algebra|2|Student A|85.5',
      'Reading, writing|1|Student B|89.5',
      'Reading, writing|2|Student C|77',
      'Reading, writing|2|Student D|77',
    ]);
  });

  it('read into pandas and plot', async function () {
    const imports = 'import nbclient, ipykernel, pandas, matplotlib, sqlalchemy, psycopg2';
    const python = ['/usr/bin/python3', 'python3'].find((each) => spawnSync(each, ['-c', imports]).status === 0);
    if (!python) this.skip();
    const outputs = JSON.parse(await run(python, ['-c', RUN_NOTEBOOK, pathOf('pandas.ipynb')]));
    assert.ok(outputs.some(({ text }) => text === '48 rows sum up 1000000 orders\n'));
    assert.ok(outputs.some(({ data }) => data?.['image/png']?.length > 10_000));
  });
});
