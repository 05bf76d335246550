import { quoteString, unquote } from '../lexer.js';
import { type Editor, type Rewrite, type Rewrites, wordSet } from './editor.js';

const SUFFIX_TYPES = new Map(
  Object.entries({ y: 'int2', s: 'int2', l: 'int8', f: 'float4', d: 'float8', bd: 'numeric' }),
);
export const INTERVAL_UNIT = /^(year|month|week|day|hour|minute|second|millisecond|microsecond)s?$/;
/** The units that PostgreSQL itself reads after an interval's text. It takes any other for an alias. */
const POSTGRES_UNITS = wordSet('year month day hour minute second');

const isPlainString = (editor: Editor, i: number): boolean =>
  editor.kindAt(i) === 'string' && editor.textAt(i).startsWith("'");

/** As in `1L` and `2.5D`. */
export const numberSuffix: Rewrite = (editor, i) => {
  const type = editor.touchesNext(i) ? SUFFIX_TYPES.get(editor.textAt(i + 1)) : undefined;
  if (!type || (type.startsWith('int') && !/^\d+$/.test(editor.textAt(i)))) return;
  // The least value of a type has no positive twin, so its sign belongs inside.
  const first = editor.sees(i - 1, '-') && editor.expectsOperand(i - 1) ? i - 1 : i;
  editor.replace(first, i + 1, `CAST(${first < i ? '-' : ''}${editor.textAt(i)} AS ${type})`);
};

/** A backslash is an ordinary character in PostgreSQL's strings too. */
const rawString: Rewrite = (editor, i) => {
  if (editor.touchesNext(i) && isPlainString(editor, i + 1)) editor.replace(i, i, '');
};

/** `x'CAFE'` is a bit string to PostgreSQL, so it is taken for bytes only in a call that PostgreSQL lacks. */
const bytesArguments: Rewrite = (editor, i) => {
  for (const { first, last } of editor.items(i + 1)) {
    if (last !== first + 1 || !editor.sees(first, 'x') || !editor.touchesNext(first)) continue;
    const digits = /^'([\da-f]*)'$/i.exec(editor.textAt(last))?.[1];
    if (digits !== undefined) editor.replace(first, last, `bytea '\\x${digits.length % 2 ? '0' : ''}${digits}'`);
  }
};

/** A signed number, perhaps in quotes, and its unit. */
function readQuantity(editor: Editor, first: number): { text: string; last: number } | undefined {
  const amount = ['-', '+'].includes(editor.textAt(first)) ? first + 1 : first;
  const digits = isPlainString(editor, amount) ? unquote(editor.tokens[amount]).trim() : editor.textAt(amount);
  const unit = editor.textAt(amount + 1);
  if (!/^[-+]?(\d+\.?\d*|\.\d+)$/.test(digits) || !INTERVAL_UNIT.test(unit) || editor.sees(amount + 2, 'to'))
    return undefined;
  const isNegative = editor.sees(first, '-') !== digits.startsWith('-');
  return { text: `${isNegative ? '-' : '+'}${digits.replace(/^[-+]/, '')} ${unit}`, last: amount + 1 };
}

/** `INTERVAL 3 DAYS 4 HOURS`, and `INTERVAL -'1-2' YEAR TO MONTH`. */
const unitInterval: Rewrite = (editor, i) => {
  const parts: string[] = [];
  let last = i;
  for (let part = readQuantity(editor, i + 1); part; part = readQuantity(editor, last + 1)) {
    parts.push(part.text);
    last = part.last;
  }
  const isPostgres = last === i + 2 && isPlainString(editor, i + 1) && POSTGRES_UNITS.has(editor.textAt(last));
  if (isPostgres) return;
  if (parts.length > 0) editor.replace(i, last, `INTERVAL ${quoteString(parts.join(' '))}`);
  else if (editor.sees(i + 1, '-') && isPlainString(editor, i + 2)) editor.replace(i, i + 1, '- INTERVAL');
};

const noticeUnitAsAlias: Rewrite = (editor, i) => {
  const unit = editor.textAt(i + 2);
  if (!isPlainString(editor, i + 1) || POSTGRES_UNITS.has(unit) || !readQuantity(editor, i + 1)) return;
  const amount = unquote(editor.tokens[i + 1]);
  editor.notices.push(`${unit} names the column here, as in PostgreSQL; for a unit write INTERVAL '${amount} ${unit}'`);
};

export const LITERALS: Rewrites = {
  r: rawString,
  interval: noticeUnitAsAlias,
  'base64 hex len contains startswith endswith crc32 sha sha1 sha2 hash xxhash64': bytesArguments,
  'is_valid_utf8 make_valid_utf8 validate_utf8 try_validate_utf8': bytesArguments,
};

export const SPARK_LITERALS: Rewrites = { interval: unitInterval };
