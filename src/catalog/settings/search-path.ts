import { quoteName } from '../identifiers.js';

const ELEMENT = /\s*(?:"((?:[^"]|"")*)"|([^\s,"]+))\s*(?:,(?!\s*$)|$)/gy;

export const formatSearchPath = (schemas: readonly string[]): string =>
  schemas.map((name) => (/^[a-z_][a-z0-9_]*$/.test(name) ? name : quoteName(name))).join(', ');

/** The names in the text of `search_path`, or undefined when it is not a list of names. */
export function parseSearchPath(text: string): string[] | undefined {
  const elements = [...text.matchAll(ELEMENT)];
  const read = elements.reduce((length, [element]) => length + element.length, 0);
  if (text.slice(read).trim() !== '') return undefined;
  return elements.map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare.toLowerCase());
}
