import assert from 'node:assert/strict';
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { identify, readWhole } from '../../dist/exec/storage/index.js';
import { newFolder, useCleanUp } from './support.js';

describe('a file that two machines see', () => {
  const later = useCleanUp();

  it('is the same file when one mount shows its time less exactly, and not when it has changed', () => {
    const path = join(newFolder(later), 'file');
    writeFileSync(path, 'rows');
    const second = 1_700_000_000_000;
    const read = (onDriver, onExecutor) => {
      utimesSync(path, 0, (second + onExecutor) / 1000);
      return String(Buffer.from(readWhole({ ...identify(path), modified: second + onDriver })));
    };
    for (const times of [
      [987.654, 0],
      [0, 987.654],
      [500.654, 500],
      [125.0009, 125],
      [15.6259, 15.625],
    ])
      assert.equal(read(...times), 'rows', String(times));
    for (const times of [
      [0, 1000],
      [987.654, 1000],
      [500, 501.5],
      [15.625, 15.725],
    ])
      assert.throws(() => read(...times), { code: '55000' }, String(times));
  });
});
