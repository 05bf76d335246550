// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
// With --build-only, as npm's `prepare` step, it asks only for what the build needs.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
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

function npm(args, cwd = root) {
  console.error(`bulti: running npm ${args.join(' ')}`);
  // An outer `npm install -g` or `--prefix` hands its flags down in the environment.
  const here = ['--global=false', '--prefix=.', '--no-audit', '--no-fund'];
  const options = { cwd, stdio: ['ignore', 2, 2] };
  const { status, error } = spawnSync('npm', [...args, ...here], options);
  if (status === 0) return;
  console.error(`bulti: npm ${args[0]} failed${error ? `: ${error.message}` : ''}`);
  process.exit(1);
}

/**
 * For `npm install -g GIT_URL`, npm builds in a temporary clone with the global flag still set. That swaps the folder
 * it is installing into, dependencies and all, for a link to the clone, which it then deletes. This puts the folder back.
 */
function repairGlobalGitInstall() {
  const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!prefix || !name || !basename(root).startsWith('git-clone')) return;
  const installed = join(prefix, 'lib', 'node_modules', name);
  if (!existsSync(installed) || realpathSync(installed) !== realpathSync(root)) return;
  unlinkSync(installed);
  mkdirSync(installed);
  for (const file of ['package.json', 'package-lock.json']) copyFileSync(join(root, file), join(installed, file));
  npm(['ci', '--omit=dev', '--ignore-scripts'], installed);
}

const buildOnly = process.argv.includes('--build-only');
const { dependencies, devDependencies } = locked[''];
const isBuildInput = (name) =>
  /^(esbuild|assemblyscript|typescript|preact|d3-hierarchy|@(codemirror|lezer)\/.*)$/.test(name);
const needed = Object.keys({ ...dependencies, ...devDependencies }).filter((name) => !buildOnly || isBuildInput(name));

// With scripts on, this install would run `prepare`, and so this file, again.
if (!needed.every(isInstalled)) npm(['install', '--no-save', '--include=dev', '--ignore-scripts']);
if (!buildOnly && !existsSync(join(root, 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'))) {
  npm(['rebuild', 'better-sqlite3']);
}
await import('./build.js');
await import('./client-types.js');
repairGlobalGitInstall();
