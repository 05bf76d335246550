// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
// With --build-only, as npm's `prepare` step, it asks only for what the build needs.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));
const { packages: locked } = readJson('package-lock.json');

function isInstalled(name) {
  const folder = `node_modules/${name}`;
  return (
    existsSync(join(root, folder, 'package.json')) &&
    readJson(folder, 'package.json').version === locked[folder].version
  );
}

function npm(...args) {
  console.error(`bulti: running npm ${args.join(' ')}`);
  // An outer `npm install -g`, `--prefix` or `--omit` hands its flags down in the environment.
  const here = ['--global=false', '--prefix=.', '--include=dev', '--no-audit', '--no-fund'];
  const options = { cwd: root, stdio: ['ignore', 2, 2], shell: process.platform === 'win32' };
  const { status, error } = spawnSync('npm', [...args, ...here], options);
  if (status === 0) return;
  console.error(`bulti: npm ${args[0]} failed${error ? `: ${error.message}` : ''}`);
  process.exit(1);
}

const buildOnly = process.argv.includes('--build-only');
const { dependencies, devDependencies } = locked[''];
const needed = buildOnly ? ['esbuild', 'assemblyscript'] : Object.keys({ ...dependencies, ...devDependencies });

// With scripts on, this install would run `prepare`, and so this file, again.
if (!needed.every(isInstalled)) npm('install', '--no-save', '--ignore-scripts');
if (!buildOnly && !existsSync(join(root, 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'))) {
  npm('rebuild', 'better-sqlite3');
}
await import('./build.js');
