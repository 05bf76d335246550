import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { useDatabase } from './support.js';

const TPCH = fileURLToPath(new URL('../../../shared/data/tpch/', import.meta.url));

(existsSync(TPCH) ? describe : describe.skip)('diagnosis of TPC-H', () => {
  const db = useDatabase();

  it('has nothing to say of the 22 queries', async () => {
    for (const file of readdirSync(`${TPCH}tables`)) {
      await db.run(`CREATE TABLE ${file.split('.')[0]} USING parquet LOCATION '${TPCH}tables/${file}'`);
    }
    const found = [];
    const files = readdirSync(`${TPCH}queries`);
    for (const file of files) {
      const { findings, stages } = await db.record(readFileSync(`${TPCH}queries/${file}`, 'utf8'));
      assert.ok(stages.length > 0);
      found.push(...findings.map(({ evidence }) => `${file}: ${evidence}`));
    }
    assert.equal(files.length, 22);
    assert.deepEqual(found, []);
  });
});
