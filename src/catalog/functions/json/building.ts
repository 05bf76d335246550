import { SqlError } from '../../errors.js';
import { invalidArgument } from '../../types/errors.js';
import { checkJson, jsonFormatter, type JsonFormatter, quoteJson, toJsonb } from '../../types/json/json.js';
import { type ArrayType, isNested, JSON_TYPE, type SqlType, type StructType } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { type AggregateOverload, define, family, type Overload, sited } from '../define.js';
import type { AggregateFunction, Body, CallSite, Environment, Signature } from '../definition.js';
import { over } from '../summaries/define.js';
import { forBoth, type JsonKind, textArraysAt } from './forms.js';

type Writer = (...args: Parameters<Body>) => string;

/** What is built is json text, which may have come to nest too deeply. A jsonb is that text's canonical form. */
const writing =
  (kind: JsonKind, write: (site: CallSite) => Writer) =>
  (site: CallSite): Body => {
    const toText = write(site);
    return (...args) => (kind === 'jsonb' ? toJsonb : checkJson)(toText(...args));
  };

const formattersOf = ({ argTypes, environment }: CallSite): JsonFormatter[] =>
  argTypes.map((type) => jsonFormatter(type, environment));

function keyFormatter(type: SqlType, environment: Environment): JsonFormatter {
  const format = jsonFormatter(type, environment);
  const isScalar = !isNested(type) && type.kind !== 'json' && type.kind !== 'jsonb';
  return (key) => {
    if (!isScalar) throw invalidArgument('key value must be scalar, not array, composite, or json');
    const text = format(key);
    return text.startsWith('"') ? text : `"${text}"`;
  };
}

function buildArray(site: CallSite): Writer {
  const formats = formattersOf(site);
  return (...values: Value[]) => `[${values.map((value, i) => formats[i](value)).join(', ')}]`;
}

function buildObject({ argTypes, environment }: CallSite): Writer {
  const formats = argTypes.map((type, i) => (i % 2 === 0 ? keyFormatter : jsonFormatter)(type, environment));
  return (...args: Value[]) => {
    if (args.length % 2 === 1) throw invalidArgument('argument list must have even number of elements');
    const members: string[] = [];
    for (let i = 0; i < args.length; i += 2) {
      if (args[i] === null) throw invalidArgument(`argument ${i + 1}: key must not be null`);
      members.push(`${formats[i](args[i])} : ${formats[i + 1](args[i + 1])}`);
    }
    return `{${members.join(', ')}}`;
  };
}

const ofAnyNumber = (kind: JsonKind, write: (site: CallSite) => Writer): Overload[] => [
  sited([], { kind }, writing(kind, write)),
  sited(['any'], { kind }, writing(kind, write), { nulls: 'custom', variadic: true }),
];

const wrongShape = (message: string): SqlError => new SqlError('2202E', message);

function objectOfTexts(keys: readonly Value[], values: readonly Value[]): string {
  if ([...keys, ...values].some(Array.isArray)) throw wrongShape('wrong number of array subscripts');
  if (keys.length !== values.length) throw wrongShape('mismatched array dimensions');
  if (keys.includes(null)) throw new SqlError('22004', 'null value not allowed for object key');
  const format = (text: Value): string => (text === null ? 'null' : quoteJson(text as string));
  return `{${keys.map((key, i) => `${format(key)} : ${format(values[i])}`).join(', ')}}`;
}

function objectOfPairs(array: readonly Value[]): string {
  if (array.some((pair) => Array.isArray(pair) && pair.length !== 2)) throw wrongShape('array must have two columns');
  const flat = array.flatMap((item) => (Array.isArray(item) ? (item as Value[]) : [item]));
  if (flat.length % 2 === 1) throw wrongShape('array must have even number of elements');
  return objectOfTexts(
    flat.filter((_, i) => i % 2 === 0),
    flat.filter((_, i) => i % 2 === 1),
  );
}

const separator = (onLines?: boolean): string => (onLines ? ',\n ' : ',');

function arrayToJson({ argTypes, environment }: CallSite): Body {
  const format = jsonFormatter((argTypes[0] as ArrayType).element, environment);
  return (items: Value[], onLines?: boolean) => `[${items.map((item) => format(item)).join(separator(onLines))}]`;
}

function rowToJson({ argTypes, environment }: CallSite): Body {
  const fields = (argTypes[0] as StructType).fields.map(({ field, type }) => ({
    name: quoteJson(field),
    format: jsonFormatter(type, environment),
  }));
  return (values: Value[], onLines?: boolean) =>
    `{${fields.map(({ name, format }, i) => `${name}:${format(values[i])}`).join(separator(onLines))}}`;
}

const withLineOption = (param: 'array' | 'struct', body: (site: CallSite) => Body): Overload[] => [
  sited([param], JSON_TYPE, body),
  sited([param, 'boolean'], JSON_TYPE, body),
];

// prettier-ignore
export const JSON_BUILDING = family(
  'Making JSON',
  forBoth((kind) => [
    ...define(`to_${kind}`, 'Any value as JSON. A struct or a map becomes an object.', { [`to_${kind}(date '2024-02-29')`]: '"2024-02-29"' },
      sited(['any'], { kind }, writing(kind, (site) => formattersOf(site)[0]))),
    ...define(`${kind}_build_array`, 'An array of the arguments.', { [`${kind}_build_array(1, 'a', NULL)`]: '[1, "a", null]' },
      ...ofAnyNumber(kind, buildArray)),
    ...define(`${kind}_build_object`, 'An object of keys and values in turn.',
      { [`${kind}_build_object('b', 1, 'a', true)`]: kind === 'json' ? '{"b" : 1, "a" : true}' : '{"a": true, "b": 1}' },
      ...ofAnyNumber(kind, buildObject)),
    ...define(`${kind}_object`, 'An object of strings, from an array of keys and values, or from an array of each.',
      { [`${kind}_object('{a,1}')`]: kind === 'json' ? '{"a" : "1"}' : '{"a": "1"}' },
      sited(['array'], { kind }, writing(kind, () => objectOfPairs), textArraysAt(0)),
      sited(['array', 'array'], { kind }, writing(kind, () => objectOfTexts), textArraysAt(0, 1))),
  ]),
  define('array_to_json', 'An array as JSON; with `true`, an item to a line.', { 'array_to_json(ARRAY[1, NULL])': '[1,null]' },
    ...withLineOption('array', arrayToJson)),
  define('row_to_json', 'A row as an object; with `true`, a field to a line.', { "row_to_json(ROW(1, 'a'))": '{"f1":1,"f2":"a"}' },
    ...withLineOption('struct', rowToJson)),
);

function aggregateArray(site: CallSite): Writer {
  const [format] = formattersOf(site);
  const lead = isNested(site.argTypes[0]) ? '\n ' : '';
  return (values: Value[]) =>
    `[${values.map((value, i) => (i > 0 && value !== null ? lead : '') + format(value)).join(', ')}]`;
}

function aggregateObject({ argTypes, environment }: CallSite): Writer {
  const [formatKey, formatValue] = [keyFormatter(argTypes[0], environment), jsonFormatter(argTypes[1], environment)];
  return (keys: Value[], values: Value[]) => {
    if (keys.includes(null)) throw invalidArgument('field name must not be null');
    return `{ ${keys.map((key, i) => `${formatKey(key)} : ${formatValue(values[i])}`).join(', ')} }`;
  };
}

const aggregating = (
  kind: JsonKind,
  params: Signature['params'],
  write: (site: CallSite) => Writer,
): AggregateOverload => ({
  params,
  returns: { kind },
  computed: { by: 'body', body: writing(kind, write), keepsNulls: true },
});

// prettier-ignore
export const JSON_AGGREGATES = family<AggregateFunction>(
  'JSON aggregates',
  forBoth((kind) => [
    ...define(`${kind}_agg`, 'The values as an array, NULLs included.', { [over(`${kind}_agg(x)`, '(1), (NULL)')]: '[1, null]' },
      aggregating(kind, ['any'], aggregateArray)),
    ...define(`${kind}_object_agg`, 'The keys and values as an object.',
      { [over(`${kind}_object_agg(x, y)`, "('a', 1)")]: kind === 'json' ? '{ "a" : 1 }' : '{"a": 1}' },
      aggregating(kind, ['any', 'any'], aggregateObject)),
  ]),
);
