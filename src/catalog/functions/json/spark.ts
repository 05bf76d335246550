import { SqlError, unsupported } from '../../errors.js';
import { invalidArgument } from '../../types/errors.js';
import { parseJson } from '../../types/json/json.js';
import { typeFromText, typeName } from '../../types/names.js';
import { isNested, mapOf, type SqlType, TEXT } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, OR_NULL, plain, sited } from '../define.js';
import type { Argument, Body, CallSite } from '../definition.js';
import { schemaOf } from './schema-inference.js';
import { type ReadOptions, schemaReader } from './schema-reading.js';
import { getJsonObject, unlessInvalid } from './spark-paths.js';
import { refuseRounding } from '../../types/time/time-precision.js';

type OptionPairs = readonly (readonly [name: string, value: string | null])[];

function schemaType([, { constant }]: readonly Argument[]): SqlType {
  if (typeof constant !== 'string') throw unsupported('from_json with a schema that is not a constant');
  const type = typeFromText(constant);
  refuseRounding(type, 'the schema of from_json');
  if (isNested(type)) return type;
  throw new SqlError('42804', `the schema of from_json must be a struct, an array or a map, not ${typeName(type)}`);
}

function readOptions(pairs: OptionPairs): ReadOptions {
  const options: { -readonly [Name in keyof ReadOptions]: ReadOptions[Name] } = {};
  for (const [name, value] of pairs) {
    const key = name.toLowerCase();
    if (key === 'dateformat') options.dateFormat = value ?? undefined;
    else if (key === 'timestampformat') options.timestampFormat = value ?? undefined;
    else if (key !== 'mode') throw unsupported(`the option "${name}" of from_json`);
    else if (/^(permissive|failfast)$/i.test(value ?? '')) options.failsFast = value?.toLowerCase() === 'failfast';
    else throw invalidArgument(`the mode of from_json must be PERMISSIVE or FAILFAST, not ${value}`);
  }
  return options;
}

function documentReader({ type, environment }: CallSite, options: ReadOptions): (text: string) => Value {
  const read = schemaReader(type, options, environment);
  const unreadable = type.kind === 'struct' ? type.fields.map(() => null) : null;
  const takesOneRow = type.kind === 'array' && type.element.kind === 'struct';
  return (text) => {
    if (text.trim() === '') return null;
    const json = options.failsFast ? parseJson(text) : unlessInvalid(() => parseJson(text));
    if (!json) return unreadable;
    return read(takesOneRow && json.kind === 'object' ? { kind: 'array', text, items: [json] } : json) ?? unreadable;
  };
}

function fromJson(site: CallSite): Body {
  let last: { options: string; read: (text: string) => Value } | undefined;
  return (text: string, _schema: string, pairs?: OptionPairs) => {
    const options = pairs ? JSON.stringify(pairs) : '';
    if (last?.options !== options) last = { options, read: documentReader(site, readOptions(pairs ?? [])) };
    return last.read(text);
  };
}

// prettier-ignore
export const SPARK_JSON = family(
  "Spark's JSON functions",
  define('get_json_object', "The value at a path of `$`, `.field`, `['field']`, `[0]` and `[*]`, as text. It is NULL for malformed JSON.",
    { [`get_json_object('{"a": {"b": "x"}}', '$.a.b')`]: 'x', [`get_json_object('[{"n": 1}, {"n": 2}]', '$[*].n')`]: '[1,2]' },
    sited(['text', 'text'], TEXT, getJsonObject, OR_NULL)),
  define('from_json',
    'Reads text by a constant schema. What is malformed or of another type becomes NULL. A map may set `dateFormat`, `timestampFormat`, and `mode` to FAILFAST for errors instead.',
    { [`from_json('{"id": 7, "tags": 0}', 'id INT, tags ARRAY<STRING>')`]: '{"id":7,"tags":null}' },
    sited(['text', 'text'], schemaType, fromJson, OR_NULL),
    sited(['text', 'text', 'map'], schemaType, fromJson, { ...OR_NULL, argumentTypes: () => [TEXT, TEXT, mapOf(TEXT, TEXT)] })),
  define('schema_of_json', 'The schema that `from_json` would need for this text.',
    { [`schema_of_json('{"n": [1, 2.5], "id": 7}')`]: 'STRUCT<id: BIGINT, n: ARRAY<DOUBLE>>' },
    plain(['text'], TEXT, (text) => schemaOf(parseJson(text)))),
);
