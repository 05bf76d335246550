// Text in other encodings, to and from UTF-8.
import { createRequire } from 'node:module';
import { StringDecoder } from 'node:string_decoder';
import type Iconv from 'iconv-lite';
import { SqlError } from '../../../catalog/errors.js';
import { type ByteSource, fill, fromPieces } from './byte-source.js';
import { NO_BYTE } from './kernels.js';

export const UTF8 = 'UTF-8';
/** A multiple of 4, so that only the last piece can end inside a code unit. */
const PIECE_BYTES = 2 ** 16;

/** PostgreSQL's and Java's names that iconv-lite does not know. */
const ALIASES = new Map(Object.entries({ uhc: 'cp949', unicode: UTF8, sqlascii: UTF8, ms932: 'cp932', utf8sig: UTF8 }));

export const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/** One spelling for each kind of Unicode, and any other name as it was given. */
export function encodingNamed(name: string): string {
  const key = name.toLowerCase().replace(/[^a-z\d]/g, '');
  const unicode = /^utf(8|16|32|16[lb]e|32[lb]e)$/.exec(key);
  if (unicode) return `UTF-${unicode[1].toUpperCase()}`;
  const known = ALIASES.get(key) ?? name;
  if (
    known === UTF8 ||
    (!/^(hex|base64|utf7|ucs|cesu|internal|proto|constructor)/.test(key) && iconv().encodingExists(known))
  )
    return known;
  throw new SqlError('22023', `encoding "${name}" is not known`);
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
  /** What stands for bytes that could not be decoded. */
  readonly invalid: RegExp;
}

function decoderFor(encoding: string): Decoder {
  if (!encoding.startsWith('UTF-16')) {
    const decoder = iconv().getDecoder(encoding as Iconv.Encoding, { stripBOM: false });
    return { write: (bytes) => decoder.write(bytes), end: () => decoder.end(), invalid: /\ufffd/ };
  }
  const decoder = new StringDecoder('utf16le');
  return {
    write(bytes) {
      const units = bytes.subarray(0, bytes.length & ~1);
      const halfUnit = units.length < bytes.length ? '\udc00' : '';
      return decoder.write(encoding.endsWith('BE') ? units.swap16() : units) + halfUnit;
    },
    end: () => decoder.end(),
    invalid: /\p{Surrogate}/u,
  };
}

/** What cannot be decoded comes out as invalid UTF-8, so that one check finds it with its line. */
export function asUtf8(source: ByteSource, encoding: string): ByteSource {
  if (encoding === UTF8) return source;
  const decoder = decoderFor(encoding);
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  let hasEnded = false;
  return fromPieces(() => {
    if (hasEnded) return undefined;
    const read = fill(source, buffer);
    hasEnded = read === 0;
    const text = hasEnded ? (decoder.end() ?? '') : decoder.write(buffer.subarray(0, read));
    const bytes = Buffer.from(text);
    const invalid = text.search(decoder.invalid);
    if (invalid >= 0) bytes[Buffer.byteLength(text.slice(0, invalid))] = NO_BYTE;
    return bytes;
  });
}

/** Refuses a character that the encoding lacks. UTF-16 and UTF-32 with no byte order are little-endian. */
export function encodeText(text: string, encoding: string): Uint8Array {
  if (encoding.startsWith('UTF-')) return iconv().encode(text, encoding.endsWith('E') ? encoding : `${encoding}LE`);
  const { encode, decode } = iconv();
  const bytes = encode(text, encoding);
  if (decode(bytes, encoding) === text) return bytes;
  const lacking = [...text].find((character) => decode(encode(character, encoding), encoding) !== character);
  throw new SqlError('22P05', `character "${lacking}" has no equivalent in encoding "${encoding}"`);
}
