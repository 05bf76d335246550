// Writes the declarations of `bulti/client` beside its code in dist/, unless they are up to date.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const [source, outDir] = [join(root, 'src', 'client'), join(root, 'dist', 'client')];
const files = readdirSync(source).map((name) => join(source, name));
const target = join(outDir, 'index.d.ts');

if (!existsSync(target) || files.some((file) => statSync(file).mtimeMs >= statSync(target).mtimeMs)) {
  const { default: ts } = await import('typescript');
  const options = {
    ...{ outDir, rootDir: source, strict: true, declaration: true, emitDeclarationOnly: true, stripInternal: true },
    ...{ target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, noCheck: true, types: [] },
  };
  const { diagnostics } = ts.createProgram(files, options).emit();
  for (const { messageText } of diagnostics) console.error(ts.flattenDiagnosticMessageText(messageText, '\n'));
  if (diagnostics.length > 0) process.exitCode = 1;
}
