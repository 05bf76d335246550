import { readFileSync } from 'node:fs';

/** Written by the build. The id is a hash of the source, since plans mean the same only to the same code. */
export const BUILD = JSON.parse(readFileSync(new URL('../build.json', import.meta.url), 'utf8')) as {
  readonly version: string;
  readonly id: string;
};
