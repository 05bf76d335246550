import { SqlError, unsupported } from '../../errors.js';
import { decodeEscapes, decodeHex } from '../../types/bytea.js';
import { asBuffer, decodeUtf8 } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { BYTEA, INT4, TEXT } from '../../types/type.js';
import { define, family, plain, TOTAL } from '../define.js';
import { substringBounds } from './strings.js';

interface Encoding {
  encode(bytes: Buffer): string;
  decode(text: string): Uint8Array;
}

export function decodeBase64(text: string): Uint8Array {
  const symbols = text.replace(/[ \t\r\n]/g, '');
  const stray = /[^a-zA-Z0-9+/=]/u.exec(symbols);
  if (stray) throw invalidArgument(`invalid symbol "${stray[0]}" found while decoding base64 sequence`);
  if (symbols.length % 4 !== 0 || !/^[^=]*={0,2}$/.test(symbols)) throw invalidArgument('invalid base64 end sequence');
  return Buffer.from(symbols, 'base64');
}

const escapeByte = (byte: string): string =>
  byte === '\\' ? '\\\\' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;

const ENCODINGS = new Map<string, Encoding>([
  ['hex', { encode: (bytes) => bytes.toString('hex'), decode: decodeHex }],
  ['base64', { encode: (bytes) => bytes.toString('base64').replace(/[^=]{76}/g, '$&\n'), decode: decodeBase64 }],
  [
    'escape',
    { encode: (bytes) => bytes.toString('latin1').replace(/[\0\\\x80-\xff]/g, escapeByte), decode: decodeEscapes },
  ],
]);

function encodingNamed(name: string): Encoding {
  const encoding = ENCODINGS.get(name.toLowerCase());
  if (!encoding) throw invalidArgument(`unrecognized encoding: "${name}"`);
  return encoding;
}

const inUtf8 =
  <From, To>(convert: (value: From) => To) =>
  (value: From, characterSet: string): To => {
    if (!/^(utf-?8|unicode)$/i.test(characterSet)) throw unsupported(`encoding "${characterSet}"`);
    return convert(value);
  };

/** node:crypto is loaded on first use, to keep the start of an executor short. */
export const digest = (algorithm: string, data: string | Uint8Array): Buffer =>
  process.getBuiltinModule('node:crypto').createHash(algorithm).update(data).digest();

const md5 = (data: string | Uint8Array): string => digest('md5', data).toString('hex');

const slice = (bytes: Uint8Array, start: number, count?: number): Uint8Array =>
  bytes.subarray(...substringBounds(start, count));

function byteAt(bytes: Uint8Array, index: number): number {
  if (index >= 0 && index < bytes.length) return bytes[index];
  throw new SqlError('2202E', `index ${index} out of valid range, 0..${bytes.length - 1}`);
}

function trimBytes(bytes: Uint8Array, unwanted: Uint8Array): Uint8Array {
  const isKept = (byte: number): boolean => !unwanted.includes(byte);
  return bytes.subarray(Math.max(bytes.findIndex(isKept), 0), bytes.findLastIndex(isKept) + 1);
}

// prettier-ignore
export const BYTES = family(
  'Bytes and digests',
  define('length octet_length', 'The number of bytes.', { "length('\\x0102'::bytea)": '2' },
    plain(['bytea'], INT4, (bytes: Uint8Array) => bytes.length, TOTAL)),
  define('bit_length', 'The number of bits.', { "bit_length('\\x0102'::bytea)": '16' },
    plain(['bytea'], INT4, (bytes: Uint8Array) => bytes.length * 8, TOTAL)),
  define('position', 'Where some bytes first occur, counted from 1; 0 if nowhere.', { "position('\\x02'::bytea IN '\\x0102'::bytea)": '2' },
    plain(['bytea', 'bytea'], INT4, (bytes, part: Uint8Array) => asBuffer(bytes).indexOf(part) + 1, TOTAL)),
  define('btrim', 'Removes the given bytes from both ends.', { "btrim('\\x000100'::bytea, '\\x00')": '\\x01' },
    plain(['bytea', 'bytea'], BYTEA, trimBytes, TOTAL)),
  define('||', 'Joins bytes.', { "'\\x01'::bytea || '\\x02'::bytea": '\\x0102' },
    plain(['bytea', 'bytea'], BYTEA, (a, b) => Buffer.concat([a, b]), TOTAL)),
  define('substring substr', 'The bytes from a position, counted from 1.', { "substr('\\x010203'::bytea, 2, 1)": '\\x02' },
    plain(['bytea', 'int4'], BYTEA, slice, TOTAL),
    plain(['bytea', 'int4', 'int4'], BYTEA, slice)),
  define('get_byte', 'The byte at an index, counted from 0.', { "get_byte('\\x0a0b'::bytea, 1)": '11' },
    plain(['bytea', 'int4'], INT4, byteAt)),
  define('encode', 'Bytes as `hex`, `base64` or `escape` text.', { "encode('abc', 'base64')": 'YWJj' },
    plain(['bytea', 'text'], TEXT, (bytes, name) => encodingNamed(name).encode(asBuffer(bytes)))),
  define('decode', 'The bytes of `hex`, `base64` or `escape` text.', { "decode('YWJj', 'base64')": '\\x616263' },
    plain(['text', 'text'], BYTEA, (text, name) => encodingNamed(name).decode(text))),
  define('convert_to', 'The bytes of text. The encoding must be UTF8.', { "convert_to('é', 'UTF8')": '\\xc3a9' },
    plain(['text', 'text'], BYTEA, inUtf8((text: string) => Buffer.from(text)))),
  define('convert_from', 'The text of bytes. The encoding must be UTF8.', { "convert_from('\\xc3a9', 'UTF8')": 'é' },
    plain(['bytea', 'text'], TEXT, inUtf8(decodeUtf8))),
  define('md5', 'The MD5 digest, in hexadecimal.', { "md5('abc')": '900150983cd24fb0d6963f7d28e17f72' },
    plain(['text'], TEXT, md5, TOTAL),
    plain(['bytea'], TEXT, md5, TOTAL)),
  ...['sha224', 'sha256', 'sha384', 'sha512'].map((name, i) =>
    define(name, `The SHA-${name.slice(3)} digest.`,
      { [`substr(${name}('abc'), 1, 4)`]: ['\\x23097d22', '\\xba7816bf', '\\xcb00753f', '\\xddaf35a1'][i] },
      plain(['bytea'], BYTEA, (bytes) => digest(name, bytes), TOTAL))),
);
