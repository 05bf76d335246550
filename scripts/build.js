// Builds dist/: TypeScript file by file, one WebAssembly module per folder of src/exec/kernels, and the web UI's bundle.
// Only what changed is rebuilt. Types are checked apart, by `npm run typecheck`.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { isStale, root, writeAtomically } from './build-files.js';
import { buildUi, UI_OUTPUT, UI_SOURCE } from './build-ui.js';

const source = join(root, 'src');
const output = join(root, 'dist');
const kernels = join('exec', 'kernels');

// The modules share one memory, so each keeps its static data apart. See src/exec/memory/layout.ts.
const KERNEL_DATA_BASES = { core: 1024, parquet: 245760, csv: 28672, json: 32512 };

const filesUnder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

async function buildTypeScript(file) {
  const target = join(output, relative(source, file)).replace(/\.ts$/, '.js');
  if (!isStale(target, [file])) return;
  const { transform } = await import('esbuild');
  const options = { loader: 'ts', format: 'esm', target: 'node20', sourcefile: relative(root, file) };
  writeAtomically(target, (await transform(readFileSync(file, 'utf8'), options)).code);
}

/** With the file itself. A module's kernels may use those of another folder. */
function importedBy(entry) {
  const files = new Set([entry]);
  for (const file of files) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    for (const [, path] of text.matchAll(/from '(\.[^']*)'/g)) files.add(join(dirname(file), `${path}.ts`));
  }
  return [...files];
}

async function buildKernels([name, dataBase]) {
  const folder = join(source, kernels, name);
  const target = join(output, kernels, `${name}.wasm`);
  if (!isStale(target, [import.meta.filename, ...importedBy(join(folder, 'index.ts'))])) return;
  const { main } = await import('assemblyscript/asc');
  const flags = `-O3 --noAssert --runtime stub --importMemory --noExportMemory --enable simd --use abort=`.split(' ');
  const { error, stderr } = await main(
    ['index.ts', '--baseDir', folder, '--outFile', 'out.wasm', '--memoryBase', String(dataBase), '--debug', ...flags],
    { writeFile: (_, content) => writeAtomically(target, content) },
  );
  if (error) throw new Error(`${name} kernels: ${stderr.toString() || error.message}`);
}

function removeOrphans() {
  for (const file of filesUnder(output).filter((name) => name.endsWith('.js') && dirname(name) !== UI_OUTPUT)) {
    if (!existsSync(join(source, relative(output, file)).replace(/\.js$/, '.ts'))) rmSync(file, { force: true });
  }
}

/** A driver and its executors must have the same. */
function buildIdentity(files) {
  const [target, manifest] = [join(output, 'build.json'), join(root, 'package.json')];
  if (!isStale(target, [manifest, ...files])) return;
  const hash = createHash('sha256');
  for (const file of files.toSorted()) hash.update(readFileSync(file));
  const { version } = JSON.parse(readFileSync(manifest, 'utf8'));
  writeAtomically(target, JSON.stringify({ version, id: hash.digest('hex').slice(0, 12) }));
}

const isKernelSource = (file) => dirname(file).startsWith(join(source, kernels) + sep);
const runsInNode = (file) => !isKernelSource(file) && !file.startsWith(UI_SOURCE + sep);
const typeScript = filesUnder(source).filter((file) => /(?<!\.d)\.ts$/.test(file) && runsInNode(file));
const results = await Promise.allSettled([
  ...typeScript.map(buildTypeScript),
  ...Object.entries(KERNEL_DATA_BASES).map(buildKernels),
  buildUi(),
]);
removeOrphans();
buildIdentity(filesUnder(source).filter((file) => file.endsWith('.ts')));
for (const { reason } of results.filter((result) => result.status === 'rejected')) {
  console.error(reason.message);
  process.exitCode = 1;
}
