// SQL counts code points, where JavaScript counts UTF-16 units.
import { isUtf8 } from 'node:buffer';
import { SqlError } from '../errors.js';
import { typeName } from './names.js';
import type { BoundedTextType } from './type.js';

const SURROGATE = /[\ud800-\udfff]/;

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let i = 0; i < text.length; i++) if ((text.charCodeAt(i) & 0xfc00) !== 0xdc00) count++;
  return count;
}

export const afterCharacter = (text: string, index: number): number =>
  index + ((text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1);

/** `slice`, by characters. */
export const sliceCharacters = (text: string, start: number, end?: number): string =>
  SURROGATE.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);

export function trimTrailingSpaces(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(0, end);
}

/** Spaces beyond the length are always dropped; other characters only if `cut`. */
export function fitText(text: string, type: BoundedTextType, cut: boolean): string {
  const fitted = type.length === undefined || text.length <= type.length ? text : sliceCharacters(text, 0, type.length);
  if (!cut && /[^ ]/.test(text.slice(fitted.length))) {
    throw new SqlError('22001', `value too long for type ${typeName(type)}`);
  }
  return type.kind === 'bpchar' ? trimTrailingSpaces(fitted) : fitted;
}

export const padCharacters = (text: string, length: number): string =>
  text + ' '.repeat(Math.max(0, length - characterCount(text)));

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function decodeUtf8(bytes: Uint8Array): string {
  if (isUtf8(bytes) && !bytes.includes(0)) return asBuffer(bytes).toString();
  throw new SqlError('22021', `invalid byte sequence for encoding "UTF8"${bytes.includes(0) ? ': 0x00' : ''}`);
}
