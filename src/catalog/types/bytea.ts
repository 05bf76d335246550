import { SqlError } from '../errors.js';
import { asBuffer } from './characters.js';
import { invalidArgument } from './errors.js';

export function decodeHex(text: string): Uint8Array {
  const digits = text.replace(/[ \t\r\n]/g, '');
  const stray = /[^0-9a-f]/iu.exec(digits);
  if (stray) throw invalidArgument(`invalid hexadecimal digit: "${stray[0]}"`);
  if (digits.length % 2) throw invalidArgument('invalid hexadecimal data: odd number of digits');
  return Buffer.from(digits, 'hex');
}

/** The older format: text as it is, with `\\` for a backslash and `\ooo` for any byte. */
export function decodeEscapes(text: string): Uint8Array {
  const bytes = Buffer.from(text)
    .toString('latin1')
    .replace(/\\(\\|[0-3][0-7]{2})?/g, (_, escape?: string) => {
      if (!escape) throw new SqlError('22P02', 'invalid input syntax for type bytea');
      return escape === '\\' ? escape : String.fromCharCode(parseInt(escape, 8));
    });
  return Buffer.from(bytes, 'latin1');
}

export const parseBytea = (text: string): Uint8Array =>
  text.startsWith('\\x') ? decodeHex(text.slice(2)) : decodeEscapes(text);

export const formatBytea = (bytes: Uint8Array): string => `\\x${asBuffer(bytes).toString('hex')}`;
