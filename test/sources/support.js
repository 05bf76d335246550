import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';

export const SHARED = fileURLToPath(new URL('../../../shared/data', import.meta.url));

/** For `assert.rejects`: an error of this SQLSTATE whose message has the path. */
export const naming = (code, path) => (error) => {
  assert.equal(error.code, code, error.message);
  assert.ok(error.message.includes(path), error.message);
  return true;
};
