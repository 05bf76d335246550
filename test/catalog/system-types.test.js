import assert from 'node:assert/strict';
import { KEYWORDS } from '../../dist/catalog/functions/text/keywords.js';
import { binaryFormatter, parseBinary } from '../../dist/catalog/types/binary.js';
import { BUILTIN_TYPES, TYPE_FUNCTIONS } from '../../dist/catalog/types/system/builtin-types.js';
import { caster } from '../../dist/catalog/types/casts.js';
import { typeFromOid, typeName, typeOid } from '../../dist/catalog/types/names.js';
import { SYSTEM_TYPES } from '../../dist/catalog/types/system/types.js';
import { arrayOf } from '../../dist/catalog/types/type.js';
import { probeKeyword } from './grammar-probe.js';
import { assertAgreement, environment, outcome, sharedPostgres, sqlOf, typeOf, valueOf } from './oracle.js';

const TEXTS = {
  oid: ['0', ' 42 ', '4294967295', '-1', '4294967296', 'x', ''],
  regtype: ['int', 'varchar(3)[]', 'time(2) with time zone', '"char"', 'pg_catalog._text', '-', '99', 'nothing'],
  xid: ['7'],
  name: ['', 'a b', 'é'.repeat(40)],
  '"char"': ['', 'rx', 'é', '\\101'],
  int2vector: ['1 -2  3', '70000', 'x'],
  oidvector: ['23 25'],
  inet: ['10.0.0.1', '10.0.0.1/8', '::', '2001:0DB8:0:0:1:0:0:1/64', '::ffff:1.2.3.4', '1.2.3.4/33', 'host'],
  'oid[]': ['{1,NULL}'],
  'name[]': ['{a,"b c"}'],
  'int2vector[]': ['{"1 2",3}'],
};
const SAMPLES = Object.entries(TEXTS).flatMap(([type, texts]) => texts.map((text) => ({ type, text })));
const isValid = (sample) => !outcome(typeOf(sample.type), () => valueOf(sample)).startsWith('ERROR');

describe("the catalog's types", () => {
  it('are found again by their names and OIDs', () => {
    for (const type of SYSTEM_TYPES) {
      assert.deepEqual(typeFromOid(typeOid(type)), type);
      assert.deepEqual(typeOf(typeName(arrayOf(type))), arrayOf(type));
    }
  });

  it('are read and shown as in PostgreSQL', () =>
    assertAgreement(
      SAMPLES.map((each) => ({ sql: sqlOf(each), ours: outcome(typeOf(each.type), () => valueOf(each)) })),
    ));

  it('are cast as in PostgreSQL', () => {
    const plain = ['-1', '65', '300'].flatMap((text) => ['int2', 'int4', 'int8'].map((type) => ({ type, text })));
    const sources = [...SAMPLES.filter(isValid), ...plain].filter(({ type }) => !type.endsWith('[]'));
    const targets = ['int2', 'int4', 'int8', 'numeric', 'text', 'varchar', 'name', '"char"', 'oid', 'xid'];
    const cases = targets.flatMap((to) =>
      sources.map((each) => ({
        sql: `${sqlOf(each)}::${to}`,
        ours: outcome(typeOf(to), () => caster(typeOf(each.type), typeOf(to), 'explicit', environment)(valueOf(each))),
      })),
    );
    return assertAgreement(cases);
  });

  it("have PostgreSQL's binary forms, both ways", () => {
    const cases = [...SAMPLES.filter(isValid), { type: 'pg_lsn', text: 'a/ff000001' }].map((sample) => {
      const [type, value] = [typeOf(sample.type), valueOf(sample)];
      const bytes = binaryFormatter(type, environment)(value);
      assert.deepEqual(parseBinary(bytes, type, environment), value);
      const { typsend } = BUILTIN_TYPES.find(({ oid }) => oid === typeOid(type));
      const send = TYPE_FUNCTIONS.find(({ oid }) => oid === typsend).name;
      return { sql: `encode(${send}(${sqlOf(sample)}), 'hex')`, ours: bytes.toString('hex') };
    });
    return assertAgreement(cases);
  });

  it('refuse binary values of the wrong length', () => {
    for (const name of ['oid', 'regclass', '"char"', 'inet', 'pg_lsn', 'int2vector']) {
      assert.throws(() => parseBinary(Buffer.of(2, 32, 0), typeOf(name), environment), { code: '22P03' });
    }
  });

  it("are listed with PostgreSQL's rows of pg_type", async () => {
    // PGlite has 32-bit pointers, and a later version's wider aclitem.
    const listed = BUILTIN_TYPES.filter(
      ({ oid, typname }) => oid < 10_000 && !/aclitem|internal|ddl_command/.test(typname),
    );
    const columns = Object.keys(listed[0]).map((name) =>
      /put$|ive$|send|mod(in|out)|lyze|script/.test(name) ? `${name}::oid` : name,
    );
    const sql = `SELECT ${columns} FROM pg_type WHERE oid IN (${listed.map(({ oid }) => oid)}) ORDER BY oid`;
    assert.deepEqual(listed, (await (await sharedPostgres()).query(sql)).rows);
  });
});

describe('the list of key words', () => {
  it("is the parser's", async () => {
    const { rows } = await (await sharedPostgres()).query('SELECT word FROM pg_get_keywords()');
    const candidates = new Set([...KEYWORDS, ...rows].map(({ word }) => word));
    assert.deepEqual([...candidates].map(probeKeyword).filter(Boolean), KEYWORDS);
  });
});
