import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const isStale = (target, inputs) =>
  !existsSync(target) ||
  inputs.some((input) => !existsSync(input) || statSync(input).mtimeMs >= statSync(target).mtimeMs);

export function writeAtomically(target, content) {
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(`${target}.${process.pid}`, content);
  renameSync(`${target}.${process.pid}`, target);
}
