import { isUtf8 } from 'node:buffer';
import { SqlError, unsupported } from '../../errors.js';
import { asBuffer, characterCount, decodeUtf8 } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { BOOLEAN, BYTEA, INT4, INT8, type SqlType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { decodeBase64, digest } from '../text/bytes.js';
import { define, family, OR_NULL, type Overload, plain, sited, TOTAL } from '../define.js';
import type { Body, CallSite, Parameter } from '../definition.js';
import { SPARK_HASH_SEED } from '../distribution/murmur3.js';
import { inBase } from './bits.js';
import { lastResort, orNull, withOptional } from './overloads.js';
import { sparkXxhash } from './xxhash.js';

const SHA2_SIZES = [224, 256, 384, 512];
const CHARACTER_SETS = new Map<string, BufferEncoding>(
  Object.entries({ 'utf-8': 'utf8', utf8: 'utf8', 'iso-8859-1': 'latin1', 'us-ascii': 'ascii', 'utf-16le': 'utf16le' }),
);

/** Text stands for its UTF-8, where a cast to `bytea` would read backslashes in it. */
const onBytes = (rest: Parameter[], returns: SqlType, body: Body, traits?: typeof TOTAL): Overload[] => [
  plain(['text', ...rest], returns, (text, ...others) => body(Buffer.from(text), ...others), traits),
  plain(['bytea', ...rest], returns, (bytes, ...others) => body(asBuffer(bytes), ...others), traits),
];

function sha2(bytes: Buffer, bits: number): string | null {
  return SHA2_SIZES.includes(bits || 256) ? digest(`sha${bits || 256}`, bytes).toString('hex') : null;
}

const unhex = (text: string): Buffer | null =>
  /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 ? `0${text}` : text, 'hex') : null;

function unbase64(text: string): Uint8Array {
  const symbols = text.replace(/\s/g, '');
  return decodeBase64(symbols.padEnd(Math.ceil(symbols.length / 4) * 4, '='));
}

function toBinary(text: string, format = 'hex'): Uint8Array {
  if (/^utf-?8$/i.test(format)) return Buffer.from(text);
  if (/^base64$/i.test(format)) return unbase64(text);
  if (!/^hex$/i.test(format)) throw invalidArgument(`unrecognized encoding: "${format}"`);
  const bytes = unhex(text);
  if (!bytes) throw invalidArgument(`invalid hexadecimal data: "${text}"`);
  return bytes;
}

function characterSet(name: string): BufferEncoding {
  const encoding = CHARACTER_SETS.get(name.toLowerCase());
  if (!encoding)
    throw unsupported(`the character set "${name}"`, {
      hint: `Those known are ${[...CHARACTER_SETS.keys()].join(', ')}.`,
    });
  return encoding;
}

function encodeText(text: string, name: string): Buffer {
  const bytes = Buffer.from(text, characterSet(name));
  if (bytes.toString(characterSet(name)) === text) return bytes;
  throw new SqlError('22P05', `the text has a character that encoding "${name}" lacks`);
}

function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = characterSet(name);
  const utf8 = Buffer.from(asBuffer(bytes).toString(encoding));
  if (Buffer.from(utf8.toString(), encoding).equals(bytes)) return decodeUtf8(utf8);
  throw new SqlError('22021', `invalid byte sequence for encoding "${name}"`);
}

const hashOfAll =
  ({ argTypes }: CallSite) =>
  (...values: Value[]) =>
    values.reduce((hash: bigint, value, i) => sparkXxhash(value, argTypes[i], hash), BigInt(SPARK_HASH_SEED));

const binaries = withOptional<Parameter>(['text'], 'text').map((params) => plain(params, BYTEA, toBinary));
const validated = onBytes([], TEXT, decodeUtf8);

// prettier-ignore
export const SPARK_BYTES = family(
  "Spark's hashes and encodings",
  define('sha1 sha', 'The SHA-1 digest, in hexadecimal.', { "left(sha1('abc'), 8)": 'a9993e36' },
    ...onBytes([], TEXT, (bytes) => digest('sha1', bytes).toString('hex'), TOTAL)),
  define('sha2', 'The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal; NULL for another size.',
    { "left(sha2('abc', 256), 8)": 'ba7816bf' }, ...onBytes(['int4'], TEXT, sha2, OR_NULL)),
  define('crc32', 'The CRC-32 checksum.', { "crc32('123456789')": '3421780262' },
    ...onBytes([], INT8, (bytes) => BigInt(process.getBuiltinModule('node:zlib').crc32(bytes)), TOTAL)),
  define('xxhash64', "Spark's 64-bit hash of its arguments, skipping NULLs.", { 'xxhash64(NULL)': '42' },
    sited(['any'], INT8, hashOfAll, { variadic: true, nulls: 'custom', total: true })),
  define('hex', 'Text, bytes or a whole number in hexadecimal.', { "hex('é')": 'C3A9', 'hex(255)': 'FF' },
    ...onBytes([], TEXT, (bytes: Buffer) => bytes.toString('hex').toUpperCase(), TOTAL), lastResort(inBase(16))),
  define('unhex', 'The bytes of hexadecimal text; NULL if it is not that.', { "unhex('C3A9')": '\\xc3a9' }, plain(['text'], BYTEA, unhex, OR_NULL)),
  define('base64', 'Text or bytes in Base64, in lines of 76 characters.', { "base64('Bulti')": 'QnVsdGk=' },
    ...onBytes([], TEXT, (bytes: Buffer) => bytes.toString('base64').replace(/.{76}(?!$)/g, '$&\r\n'), TOTAL)),
  define('unbase64', 'The bytes of Base64 text.', { "unbase64('AQI')": '\\x0102' }, plain(['text'], BYTEA, unbase64)),
  define('to_binary', 'The bytes of text in `hex`, the default, `base64` or `utf-8`.', { "to_binary('0a')": '\\x0a' }, ...binaries),
  define('try_to_binary', 'Like `to_binary`; NULL for bad input.', { "try_to_binary('0g')": null }, ...binaries.map(orNull)),
  define('decode', 'The text of bytes in UTF-8, UTF-16LE, ISO-8859-1 or US-ASCII.', { "decode(unhex('E9'), 'ISO-8859-1')": 'é' },
    lastResort(plain(['bytea', 'text'], TEXT, decodeText))),
  define('encode', 'The bytes of a `text` value in one of the same character sets.', { "encode('é'::text, 'UTF-16LE')": '\\xe900' },
    lastResort(plain(['text', 'text'], BYTEA, encodeText))),
  define('len', 'The same as `length`.', { "len('né')": '2' },
    plain(['text'], INT4, characterCount, TOTAL), plain(['bytea'], INT4, (bytes: Uint8Array) => bytes.length, TOTAL)),
  define('is_valid_utf8', 'Whether bytes are UTF-8.', { "is_valid_utf8(x'ff')": 'f' }, ...onBytes([], BOOLEAN, isUtf8, TOTAL)),
  define('validate_utf8', 'The text of bytes, which must be UTF-8.', { "validate_utf8(x'c3a9')": 'é' }, ...validated),
  define('try_validate_utf8', 'Like `validate_utf8`; NULL for other bytes.', { "try_validate_utf8(x'ff')": null }, ...validated.map(orNull)),
  define('make_valid_utf8', 'The text of bytes, with U+FFFD for those that are not UTF-8.', { "ascii(make_valid_utf8(x'ff'))": '65533' },
    ...onBytes([], TEXT, (bytes: Buffer) => bytes.toString().replaceAll('\0', '\ufffd'), TOTAL)),
);
