import { invalidText } from './errors.js';

const withHyphens = (hex: string): string =>
  `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;

/** A hyphen may follow any group of four digits, and braces may enclose the whole. */
export function parseUuid(text: string): string {
  const bare = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!/^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i.test(bare)) throw invalidText('uuid', text);
  return withHyphens(bare.replaceAll('-', '').toLowerCase());
}

export const uuidFromBytes = (bytes: Buffer): string => withHyphens(bytes.toString('hex'));
export const uuidBytes = (uuid: string): Buffer => Buffer.from(uuid.replaceAll('-', ''), 'hex');
