const ESCAPE = /\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|[01][0-7]{2}|[^])|''|""/g;
/** `\%` and `\_` keep their backslash, for LIKE. */
const LETTERS: Partial<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};
const LAST_CODE_POINT = 0x10ffff;

function unescaped(code: string): string {
  if (code.length === 1) return LETTERS[code] ?? code;
  const point = code.length === 3 ? parseInt(code, 8) : parseInt(code.slice(1), 16);
  return point > LAST_CODE_POINT ? '\ufffd' : String.fromCodePoint(point);
}

/** The value of a closed string in Spark's dialect: in either quotes, with escapes unless `r` comes first. */
export function sparkStringValue(written: string): string {
  if (/^r/i.test(written)) return written.slice(2, -1);
  const quote = written[0];
  const value = written.slice(1, -1).replace(ESCAPE, (found) => {
    if (found[0] === '\\') return unescaped(found.slice(1));
    return found[0] === quote ? quote : found;
  });
  return value.replace(/\p{Surrogate}/gu, '\ufffd');
}
