import assert from 'node:assert/strict';
import { binaryFormatter, parseBinary } from '../../dist/catalog/types/binary.js';
import { castContext, caster, castIsTotal } from '../../dist/catalog/types/casts.js';
import { parseInterval } from '../../dist/catalog/types/time/interval-input.js';
import { jsonFormatter } from '../../dist/catalog/types/json/json.js';
import { typeModifier, typeName, typeOid, typeSize } from '../../dist/catalog/types/names.js';
import { assertAgreement, environment, outcome, quote, ROUNDS, sqlOf, typeOf, valueOf } from './oracle.js';
import { SAMPLES, seeded, typedSample } from './samples.js';

const TYPES = [...Object.keys(SAMPLES), 'numeric(5,2)', 'numeric(4,4)', 'numeric(38,10)', 'varchar(3)', 'bpchar(3)'];
const ARRAYS = TYPES.map((type) => `${type}[]`);

const MOMENTS = `1999-01-08|1999-1-8|1999/01/08|1999.01.08|1/8/1999|01/02/03|13/01/1999|January 8, 1999|8 Jan 99|Jan-08-1999
|08-Jan-1999|1999-Jan-08|1999 Jan 8|Jan 1999 8|Fri Jan 08 04:05:06 1999 PST|Friday, January 8 1999 at 4:05 pm|19990108|990108
|1999.008|J2451187|January 8, 99 BC|0044-03-15 BC|4714-11-24 BC|4714-11-23 BC|5874898-01-01|0000-01-01|2023-02-29|2023-13-01
|2023-01|20230101T101112|20230101 1011|2023-01-01T10:11:12Z|2023-01-01 10:11:12.1234567+05:30|2023-01-01 10:11-0800
|2023-01-01 10:11 +16|2023-01-01 +09|2023-01-01 24:00|2023-01-01 24:00:01|2023-01-01 23:59:60|2023-01-01 10:60
|2023-01-01 12:30 am|2023-01-01 13:30 pm|2023-07-01 10:00 Europe/Berlin|2023-07-01 10:00 America/Port-au-Prince
|2023-07-01 10:00 Mars/Olympus|2023-07-01 10:00 UTC+3|2023-07-01 10:00 KST|2023-07-01 10:00 nowhere|2024-03-10 02:30
|2024-11-03 01:30|1800-01-01|20000-07-01|  2023-01-01  |epoch|Infinity|-infinity||x|10:11:12|2023-01-01 10|2023-01-01-01x|1 2`;

const NUMBERS = `0|-0|+7| 42 |4 2||-|.|1.|.5|1.5|-2.5|1e2|1E-2|1e|32768|-32769|2147483648|9223372036854775808|999.995|1e23|1e39
|1e-46|1.4e-45|5e-324|1e400|1e-400|16777217|2097152.25|0.0001|0.00001|123456789012345678|100000|1000000|1e15|abc|1,5|１`;

const JSON_TEXTS = String.raw`|1 2|01|1.|.5|-|1e|+1|-0.00|0e5|12E+2|1.0e-2|1e131072|1e-16384|nul|nullx|TRUE|"a|"\x"|"\u12"|"\u0000"
|"\ud83d\ude00"|"\ud83d"|"\/\b\u001f\u007f"|"	tab"|[1,]|[,1]|[1 2]|[[]|{"a"}|{"a":1,}|{1:2}|{"b":1,"aa":2,"a":3,"b":4}| [ {} ] |'a'`;

const SPELLINGS = {
  time: `04:05|4:05:06.789|04:05:06.1234567|040506|0405|T04:05|4:05 pm|12:00 am|13:00 pm|24:00|24:00:01|23:59:60|10:60|04:05:06-08
|04:05:06 PST|040506+0730|2003-04-12 04:05:06|2003-04-12 04:05:06 America/New_York|2003-02-30 04:05|2003-04-12|allballs|10|x||epoch`,
  uuid: `A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11|{a0eebc999c0b4ef8bb6d6bb9bd380a11}|a0ee-bc99-9c0b-4ef8-bb6d-6bb9-bd38-0a11
|{a0eebc999c0b4ef8bb6d6bb9bd380a11|a0eebc999c0b4ef8bb6d6bb9bd380a11-|a0e-ebc999c0b4ef8bb6d6bb9bd380a11| a0eebc999c0b4ef8bb6d6bb9bd380a11|`,
  json: JSON_TEXTS,
  jsonb: JSON_TEXTS,
  'text[]': String.raw`{}| { } |{a}|{ a b , c }|{"a b","",NULL,"NULL",nUll,\NULL}|{"a\"b",a\,b,a\ ,"\\"}|{"{}"}|{a,}|{,}|{a"b"}|{"a"b}
|{"a}|{a|a|{a}b||{a{b}}|{a\|[1:2]={a,b}|[2]={a,b}|[1:3]={a,b}|[1:2]{a,b}`,
  'int4[][]':
    '{{1,2},{3,4}}|{ {1} , {NULL} }|{}|{{}}|{{1},{2,3}}|{{1},2}|{1,{2}}|{{1},{}}|{{x}}|[1:1][1:2]={{1,2}}|{{{{{{{1}}}}}}}',
  boolean: 't|TRUE| yes |y|on|o|of|off|1|0|2|fal|no||truth',
  bytea: '\\x|\\xDEad|\\xde ad|\\xd|\\xzz|abc|é|a\\\\b|\\001\\377|\\400|\\',
  interval: `1 day|1.5 years|1.5 months|-1.25 weeks|@ 1 day 2 hours ago|1 y 2 mon 3 d 4 h 5 m 6 s|1day 2hours|10|1.5|1-2|-1-2|1-12
|3 4:05:06|-3 +4:05|04:05|4:05.5|100:00:00|1:60|-0:0:1.5|- 1 day|1 millennium 1 century 1 decade|5 ms 7 us|1 day 1 day|1 2|1 fortnight
||day|P1Y2M3DT4H5M6.5S|P2W|PT-1.5H|P0001-02-03T04:05:06|P|2147483648 days|2147483648 months|178956971 years|-1 mon 1 day -1 sec`,
  date: MOMENTS,
  timestamp: MOMENTS,
  timestamptz: MOMENTS,
  ...Object.fromEntries(['int2', 'int4', 'int8', 'numeric(5,2)'].map((type) => [type, NUMBERS])),
  ...Object.fromEntries(['float4', 'float8'].map((type) => [type, `${NUMBERS}|nan|inf|-INFINITY`])),
};

const samplesOf = (type, count, random) => Array.from({ length: count * ROUNDS }, () => typedSample(type, random));
const textCase = (input) => ({ sql: sqlOf(input), ours: outcome(typeOf(input.type), () => valueOf(input)) });

describe('types agree with PostgreSQL', () => {
  it('in names, OIDs, sizes and modifiers', async () => {
    const cases = [...TYPES, ...ARRAYS, 'numeric', 'varchar'].map((name) => {
      const type = typeOf(name);
      return {
        sql: `(SELECT concat_ws(' ', oid, typlen, format_type(oid, ${typeModifier(type)})) FROM pg_type WHERE oid = '${name}'::regtype)`,
        ours: `${typeOid(type)} ${typeSize(type)} ${typeName(type)}`,
      };
    });
    await assertAgreement(cases);
  });

  for (const [type, spellings] of Object.entries(SPELLINGS)) {
    it(`in the spellings of ${type}`, async () => {
      await assertAgreement(spellings.split(/\n?\|/).map((text) => textCase({ type, text })));
    });
  }

  it('in the text of seeded values', async () => {
    const random = seeded(3);
    await assertAgreement(TYPES.flatMap((type) => samplesOf(type, 100, random).map(textCase)));
    await assertAgreement(ARRAYS.flatMap((type) => samplesOf(type, 10, random).map(textCase)));
  });

  it('in the JSON of seeded values', async () => {
    const random = seeded(7);
    const cases = [...TYPES, ...ARRAYS]
      .flatMap((type) => samplesOf(type, 10, random))
      .map((input) => ({
        sql: `to_json(${sqlOf(input)})`,
        ours: jsonFormatter(typeOf(input.type), environment)(valueOf(input)),
      }));
    await assertAgreement(cases);
  });

  it('in the fields of an interval literal', async () => {
    const fields = { year: [4], month: [2], day: [8], hour: [1024], 'year to month': [6], 'day to hour': [1032] };
    Object.assign(fields, { 'minute to second': [6144], 'second(1)': [4096, 1] });
    const cases = Object.entries(fields).flatMap(([name, modifiers]) =>
      ['3', '-1.56', '1 2', '1-2', '2:03', '1 year 5 months 2 days 03:04:05.678'].map((text) => ({
        sql: `interval ${quote(text)} ${name}`,
        ours: outcome(typeOf('interval'), () => parseInterval(text, modifiers)),
      })),
    );
    await assertAgreement(cases);
  });

  it('in the binary format, which reads back', async () => {
    const random = seeded(4);
    const inputs = [...TYPES, ...ARRAYS]
      .flatMap((type) => samplesOf(type, 12, random))
      .filter(({ text }) => !text.includes('NaN'));
    const cases = inputs.map((input) => {
      const [type, value] = [typeOf(input.type), valueOf(input)];
      const bytes = binaryFormatter(type, environment)(value);
      const readBack = outcome(type, () => parseBinary(bytes, type, environment));
      assert.equal(readBack, textCase(input).ours);
      // A record of one column has 12 bytes before its value.
      return { sql: `encode(substr(record_send(ROW(${sqlOf(input)})), 13), 'hex')`, ours: bytes.toString('hex') };
    });
    await assertAgreement(cases);
  });

  it('in casts, and a total cast never fails', async () => {
    const random = seeded(5);
    const types = [...TYPES, 'int4[]', 'float8[]', 'varchar(3)[]', 'date[]'];
    const pairs = types.flatMap((from) => types.map((to) => [from, to]));
    const cases = pairs.flatMap(([from, to]) => {
      const [source, target] = [typeOf(from), typeOf(to)];
      // Later versions than 15 cast between bytea and integers or uuid.
      if (/bytea,(int|uuid)|(int.|uuid),bytea/.test(`${from},${to}`)) return [];
      return samplesOf(from, castContext(source, target) ? 12 : 1, random).map((input) => {
        const convert = (mode) => outcome(target, () => caster(source, target, mode, environment)(valueOf(input)));
        const ours = convert('explicit');
        if (castIsTotal(source, target)) assert.doesNotMatch(convert('assignment'), /^ERROR/, `${from} to ${to}`);
        if (castContext(source, target)) assert.equal(convert('try'), ours.startsWith('ERROR') ? null : ours);
        const isNotFinite = target.kind === 'numeric' && /NaN|Infinity/.test(input.text);
        // Later versions than 15 cast JSON's null to NULL.
        const isJsonNull = from === 'jsonb' && input.text === 'null' && ours === 'ERROR 22023';
        const hasNoTime = to === 'time' && input.text.includes('infinity') && ours === 'ERROR 22008';
        const accepts = () => isJsonNull || hasNoTime || (isNotFinite && ours === 'ERROR 0A000');
        return { sql: `${sqlOf(input)}::${to}`, ours, accepts };
      });
    });
    await assertAgreement(cases);
  });
});
