// Names and values as SQL that means the same in both dialects.
import { textOf, typeOf, type Value } from './values.js';

export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export const quoteString = (text: string): string =>
  /['\\]/.test(text) ? `E'${text.replace(/['\\]/g, '\\$&')}'` : `'${text}'`;

/** As in Spark, dots part a name, except between backticks. */
export function nameParts(written: string): string[] {
  const parts = [...written.matchAll(/(?:`((?:[^`]|``)+)`|([^.`]+))(?:\.(?!$)|$)/gy)];
  const isWhole = parts.length > 0 && parts.map(([text]) => text).join('') === written;
  if (!isWhole) throw new TypeError(`"${written}" is not a name; put one that has a dot between backticks`);
  return parts.map(([, quoted, bare]) => quoted?.replaceAll('``', '`') ?? bare);
}

export const quotePath = (written: string): string => nameParts(written).map(quoteName).join('.');

/** A hint is a comment, which a name must not end. */
export function hintName(name: string): string {
  if (/\*\/|\/\*/.test(name)) throw new TypeError(`the name "${name}" cannot be used in a hint`);
  return quoteName(name);
}

export const isBytesType = (type: string): boolean => /^(bytea|binary)$/i.test(type);

/** In Spark's dialect a cast to bytes would give those of the text itself. */
export const fromText = (sql: string, type: string): string =>
  isBytesType(type) ? `unhex(substr(${sql}, 3))` : `CAST(${sql} AS ${type})`;

export const castOf = (value: Value | undefined, type: string): string =>
  value === null || value === undefined ? `CAST(NULL AS ${type})` : fromText(quoteString(textOf(value)), type);

/** A string is left untyped, so that it can stand for a date or a uuid. */
export function literalOf(value: Value): string {
  if (value === undefined) throw new TypeError('undefined is not a value; use null');
  if (value === null || typeof value === 'boolean') return String(value);
  if (typeof value === 'string') return quoteString(value);
  const isPlainNumber = typeof value === 'bigint' || (typeof value === 'number' && /^-?[\d.]+$/.test(String(value)));
  return isPlainNumber ? `(${value})` : castOf(value, typeOf([value], 'the value'));
}

/** Backslashes stay as they were typed, as in a regular expression, except those that a template itself needs. */
export function filledIn({ raw }: TemplateStringsArray, values: readonly Value[]): string {
  const pieces = raw.map((piece) => piece.replace(/\\(`|\$(?=\{))/g, '$1'));
  let before = '';
  for (const piece of pieces.slice(0, -1)) {
    before += `${piece} `;
    const outside = before.replace(/'[^']*'|"[^"]*"|`[^`]*`|--.*\n|\/\*[^]*?\*\/|(\$\w*\$)[^]*?\1/g, '');
    if (/['"`]|--|\/\*|\$\w*\$/.test(outside))
      throw new TypeError('a value cannot stand inside quotes or a comment: it is quoted for you');
  }
  return String.raw({ raw: pieces }, ...values.map((value) => ` ${literalOf(value)} `));
}

export function wholeNumber(value: number | bigint, what: string): string {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value);
  throw new TypeError(`${what} must be a whole number, not ${value}`);
}

/** For the name of a function, a format or an option, which SQL takes only bare. */
export function bareWord(word: string, what: string): string {
  if (/^[A-Za-z_]\w*$/.test(word)) return word;
  throw new TypeError(`"${word}" is not the name of ${what}`);
}

/** Lets a type's brackets, fields and sizes through, but nothing that could end the place where it stands. */
export function typeText(type: string): string {
  let depth = 0;
  const isBalanced = [...type].every((char) => (depth += char === '(' ? 1 : char === ')' ? -1 : 0) >= 0) && depth === 0;
  if (isBalanced && /^[A-Za-z][\w (),<>:[\]]*$/.test(type)) return type;
  throw new TypeError(`"${type}" is not a type`);
}
