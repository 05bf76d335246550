// Bundles the web UI with its libraries, so that an installed package needs none of them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isStale, root, writeAtomically } from './build-files.js';

export const UI_SOURCE = join(root, 'src', 'server', 'ui', 'app');
export const UI_OUTPUT = join(root, 'dist', 'server', 'ui', 'assets');

/** The files that the last bundle was made of. */
const INPUT_LIST = join(UI_OUTPUT, 'inputs.json');

function isBundleStale() {
  if (!existsSync(INPUT_LIST)) return true;
  const inputs = JSON.parse(readFileSync(INPUT_LIST, 'utf8'));
  return isStale(
    INPUT_LIST,
    inputs.map((input) => join(root, input)),
  );
}

function licenseOf(folder) {
  const file = readdirSync(join(root, folder)).find((name) => /^licen[sc]e/i.test(name));
  if (!file) throw new Error(`${folder} is bundled into the web UI, and has no license file`);
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(root, folder, file), 'utf8')}`;
}

function licensesOf(inputs) {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  return [...new Set(folders)].sort().map(licenseOf).join('\n\n');
}

export async function buildUi() {
  if (!isBundleStale()) return;
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [
      { in: join(UI_SOURCE, 'main.tsx'), out: 'app' },
      { in: join(UI_SOURCE, 'styles', 'index.css'), out: 'app' },
      { in: join(UI_SOURCE, 'icon.svg'), out: 'icon' },
    ],
    loader: { '.svg': 'copy' },
    outdir: UI_OUTPUT,
    format: 'esm',
    target: 'es2023',
    bundle: true,
    minify: true,
    preserveSymlinks: true,
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  for (const { path, contents } of outputFiles) writeAtomically(path, contents);
  const inputs = Object.keys(metafile.inputs);
  writeAtomically(join(UI_OUTPUT, 'licenses.txt'), licensesOf(inputs));
  writeAtomically(INPUT_LIST, JSON.stringify([...inputs, 'scripts/build-ui.js']));
}
