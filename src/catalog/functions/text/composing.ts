import { SqlError } from '../../errors.js';
import { caster } from '../../types/casts.js';
import { characterCount } from '../../types/characters.js';
import { invalidArgument } from '../../types/errors.js';
import { parseInteger } from '../../types/numbers/integer.js';
import { textFormatter } from '../../types/text.js';
import { TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, type Overload, plain, sited, TOTAL, TOTAL_SEES_NULLS } from '../define.js';
import type { CallSite, Parameter } from '../definition.js';
import { quoteIdentifier, quoteLiteral } from './quoting.js';
import { checkBuiltLength } from './strings.js';

type Shown = string | null;

/** The body sees every argument as the text that a client would see, NULLs included. */
const onShown = (params: Parameter[], body: (texts: Shown[]) => Shown, traits?: typeof TOTAL): Overload =>
  sited(
    params,
    TEXT,
    ({ argTypes, environment }) => {
      const formatters = argTypes.map((type) => textFormatter(type, environment));
      return (...values: Value[]) => body(values.map((value, i) => (value === null ? null : formatters[i](value))));
    },
    { nulls: 'custom', ...(params.includes('any') && { variadic: true }), ...traits },
  );

const castsToText = ({ argTypes, environment }: CallSite) =>
  argTypes.map((type) => caster(type, TEXT, 'explicit', environment) as (value: Value) => string);

function concatenation(site: CallSite) {
  const [left, right] = castsToText(site);
  return (a: Value, b: Value) => left(a) + right(b);
}

function quoting(site: CallSite) {
  const [toText] = castsToText(site);
  return (value: Value) => (value === null ? 'NULL' : quoteLiteral(toText(value)));
}

const FORMAT_SPECIFIER = /%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?(.?)/gsu;

function formatArgument(value: Shown, conversion: string): string {
  if (conversion === 's') return value ?? '';
  if (conversion === 'L') return value === null ? 'NULL' : quoteLiteral(value);
  if (value === null) throw new SqlError('22004', 'null values cannot be formatted as an SQL identifier');
  return quoteIdentifier(value);
}

function format([template, ...values]: Shown[]): Shown {
  let next = 0;
  const take = (position?: string): Shown => {
    if (position) next = Number(position) - 1;
    if (next < 0) throw invalidArgument('format specifies argument 0, but arguments are numbered from 1');
    if (next >= values.length) throw invalidArgument('too few arguments for format()');
    return values[next++];
  };
  const expand = (whole: string, ...[position, minus, digits, star, starPosition, conversion]: string[]) => {
    if (whole === '%%') return '%';
    if (!conversion) throw invalidArgument('unterminated format() type specifier');
    if (!'sIL'.includes(conversion)) throw invalidArgument(`unrecognized format() type specifier "${conversion}"`);
    const width = Number(parseInteger((star ? take(starPosition) : digits) ?? '0', 'int4'));
    const text = formatArgument(take(position), conversion);
    const pad = ' '.repeat(Math.max(0, checkBuiltLength(Math.abs(width)) - characterCount(text)));
    return minus || width < 0 ? text + pad : pad + text;
  };
  return template?.replace(FORMAT_SPECIFIER, expand) ?? null;
}

const joinPresent = ([separator, ...texts]: Shown[]): Shown =>
  separator === null ? null : texts.filter((text) => text !== null).join(separator);

// prettier-ignore
export const COMPOSING = family(
  'Joining and quoting text',
  define('||', 'Joins text. One side may be of any type.', { "'Post' || 'gres'": 'Postgres', "'n=' || 42": 'n=42' },
    plain(['text', 'text'], TEXT, (a: string, b: string) => a + b, TOTAL),
    sited(['text', 'any'], TEXT, concatenation, TOTAL),
    sited(['any', 'text'], TEXT, concatenation, TOTAL)),
  define('concat', 'Joins the text of its arguments, leaving out NULLs.', { "concat('a', 2, NULL, 'b')": 'a2b' },
    onShown(['any'], (texts) => texts.join(''), TOTAL)),
  define('concat_ws', 'Joins with the first argument as separator, leaving out NULLs.',
    { "concat_ws(',', 'a', 2, NULL, 'b')": 'a,2,b' },
    onShown(['text', 'any'], joinPresent, TOTAL)),
  define('format', 'Fills a template: `%s` as text, `%I` as an identifier, `%L` as a literal. NULL is empty, or the word NULL.',
    { "format('%s has %L', 'Ann', 3)": "Ann has '3'", "format('%2$3s|%1$I', 'a b', 'x')": '  x|"a b"' },
    onShown(['text'], format),
    onShown(['text', 'any'], format)),
  define('quote_ident', 'As an SQL identifier, quoted if need be.', { "quote_ident('Foo bar')": '"Foo bar"' },
    plain(['text'], TEXT, quoteIdentifier, TOTAL)),
  define('quote_literal', 'As an SQL string literal.', { "quote_literal('it''s')": "'it''s'" },
    sited(['any'], TEXT, quoting, TOTAL)),
  define('quote_nullable', 'As an SQL string literal, or the word NULL.', { 'quote_nullable(NULL)': 'NULL' },
    sited(['any'], TEXT, quoting, TOTAL_SEES_NULLS)),
  define('to_hex', 'An integer in hexadecimal.', { 'to_hex(255)': 'ff' },
    plain(['int4'], TEXT, (value: number) => (value >>> 0).toString(16), TOTAL),
    plain(['int8'], TEXT, (value: bigint) => BigInt.asUintN(64, value).toString(16), TOTAL)),
);
