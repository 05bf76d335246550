// The fields of one line of COPY's text or CSV format.
import { decodeUtf8 } from '../../../catalog/types/characters.js';
import type { CopyOptions } from '../../../planner/binder/statements/portals/copy-options.js';
import { badCopyData, type CopyRecord } from './records.js';

const ESCAPED: Partial<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const ESCAPE = /\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|([^]?))/g;

/** It works on bytes, since several escapes may together spell one character. */
function unescaped(field: string): string {
  const bytes = Buffer.from(field)
    .toString('latin1')
    .replace(ESCAPE, (_, octal?: string, hex?: string, other = '') => {
      if (other === '.') throw badCopyData('end-of-copy marker corrupt');
      if (octal === undefined && hex === undefined) return ESCAPED[other] ?? other;
      return String.fromCharCode((octal ? parseInt(octal, 8) : parseInt(hex ?? '', 16)) & 0xff);
    });
  return decodeUtf8(Buffer.from(bytes, 'latin1'));
}

/** For most lines, which have neither escape nor quotation. */
function plainFields(
  line: string,
  delimiter: string,
  nullText: string,
  forceNotNull: readonly boolean[],
): CopyRecord<string> {
  const fields: CopyRecord<string> = [];
  for (let start = 0; start <= line.length;) {
    const end = line.indexOf(delimiter, start);
    const field = line.slice(start, end < 0 ? line.length : end);
    fields.push(field === nullText && !forceNotNull[fields.length] ? null : field);
    start += field.length + 1;
  }
  return fields;
}

export function textFields(line: string, { delimiter, nullText }: CopyOptions): CopyRecord<string> {
  if (!line.includes('\\')) return plainFields(line, delimiter, nullText, []);
  const fields: CopyRecord<string> = [];
  let start = 0;
  let hasEscape = false;
  for (let at = 0; at <= line.length; at++) {
    if (line[at] === '\\') {
      hasEscape = true;
      if (at + 1 < line.length) at++;
    } else if (at === line.length || line[at] === delimiter) {
      const field = line.slice(start, at);
      fields.push(field === nullText ? null : hasEscape ? unescaped(field) : field);
      start = at + 1;
      hasEscape = false;
    }
  }
  return fields;
}

/** A quotation may begin anywhere in a field, and a field that has one is not NULL unless it is forced to be. */
export function csvFields(line: string, options: CopyOptions): CopyRecord<string> {
  const { delimiter, quote, escape, nullText, forceNull, forceNotNull } = options;
  if (!line.includes(quote)) return plainFields(line, delimiter, nullText, forceNotNull);
  const fields: CopyRecord<string> = [];
  let text = '';
  let start = 0;
  let isQuoted = false;
  let hasQuote = false;
  for (let at = 0; at <= line.length; at++) {
    const character = line[at];
    if (isQuoted && character === escape && (line[at + 1] === quote || line[at + 1] === escape)) {
      text += line.slice(start, at);
      start = ++at;
    } else if (character === quote) {
      text += line.slice(start, at);
      start = at + 1;
      isQuoted = !isQuoted;
      hasQuote = true;
    } else if (at === line.length || (character === delimiter && !isQuoted)) {
      if (isQuoted) throw badCopyData('unterminated CSV quoted field');
      text += line.slice(start, at);
      const isNull = text === nullText && (hasQuote ? forceNull[fields.length] : !forceNotNull[fields.length]);
      fields.push(isNull ? null : text);
      text = '';
      start = at + 1;
      hasQuote = false;
    }
  }
  return fields;
}
