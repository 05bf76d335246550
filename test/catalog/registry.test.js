import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { functionId } from '../../dist/catalog/functions/definition.js';
import { sparkHash } from '../../dist/catalog/functions/distribution/murmur3.js';
import {
  AGGREGATE_FUNCTIONS,
  aggregateById,
  SCALAR_FUNCTIONS,
  scalarById,
} from '../../dist/catalog/functions/registry.js';
import { typeName } from '../../dist/catalog/types/names.js';
import { FLOAT8, INT4, INT8, numeric, TEXT } from '../../dist/catalog/types/type.js';
import { functionReference, REFERENCE_PATH } from '../../scripts/function-reference.js';
import { environment, typeOf } from './oracle.js';

const bodyOf = (id, site) => scalarById(id).body({ argTypes: [], environment, partition: 0, seed: 0, ...site });
const draw = (body, ...args) => Array.from({ length: 3 }, () => body(...args));

describe('the function registry', () => {
  it('gives each overload an id of its own, a line of documentation and an example', () => {
    const all = [...SCALAR_FUNCTIONS, ...AGGREGATE_FUNCTIONS];
    assert.deepEqual(
      all.map(functionId).filter((id, i, ids) => ids.indexOf(id) !== i),
      [],
    );
    assert.deepEqual(all.filter(({ doc, examples }) => !doc || examples.length === 0).map(functionId), []);
  });

  it('matches the function reference', () => {
    const isFresh = readFileSync(REFERENCE_PATH, 'utf8') === functionReference();
    assert.ok(isFresh, 'docs/functions.md is stale: run node scripts/function-reference.js');
  });
});

describe('numeric result types', () => {
  const RESULTS = [
    ['+(numeric,numeric)', 'numeric(15,2) numeric(5,4)', 'numeric(18,4)'],
    ['+(numeric,numeric)', 'numeric(38,2) numeric(38,2)', 'numeric(38,2)'],
    ['*(numeric,numeric)', 'numeric(15,2) numeric(16,2)', 'numeric(31,4)'],
    ['*(numeric,numeric)', 'numeric(31,4) numeric(16,2)', 'numeric(38,6)'],
    ['*(numeric,numeric)', 'numeric(26,16) numeric(26,16)', 'numeric(38,18)'],
    ['*(numeric,numeric)', 'numeric(38,16) numeric(38,16)', 'numeric(38,16)'],
    ['/(numeric,numeric)', 'numeric(15,2) numeric(15,2)', 'numeric(31,16)'],
    ['/(numeric,numeric)', 'numeric(38,4) numeric(38,4)', 'numeric(38,6)'],
    ['/(numeric,numeric)', 'numeric(25,2) numeric(38,14)', 'numeric(38,9)'],
    ['/(numeric,numeric)', 'numeric(22,20) numeric(3,0)', 'numeric(22,20)'],
    ['/(numeric,numeric)', 'numeric(15,2) numeric', 'numeric'],
    ['sum(int8)', 'int8', 'numeric(29,0)'],
    ['sum(numeric)', 'numeric(3,1)', 'numeric(19,1)'],
    ['avg(int4)', 'int4', 'numeric(26,16)'],
    ['avg(numeric)', 'numeric(30,2)', 'numeric(38,10)'],
  ];

  for (const [id, args, result] of RESULTS) {
    it(`${id} of ${args} is ${result}`, () => {
      const { returns } = /^\w/.test(id) ? aggregateById(id) : scalarById(id);
      assert.equal(typeName(returns(args.split(' ').map((name) => ({ type: typeOf(name) })))), result);
    });
  }
});

describe("Spark's functions", () => {
  it('hash gives the values that Spark gives', () => {
    assert.equal(sparkHash(1, INT4, 42), -559580957);
    assert.equal(sparkHash(1n, INT8, 42), -1712319331);
    assert.equal(sparkHash('Spark', TEXT, 42), 228093765);
    assert.equal(sparkHash('é', TEXT, 42), 2119106806);
    const hash = bodyOf('hash(any)', { argTypes: [TEXT, INT4, INT4, INT4] });
    assert.equal(hash('Spark', 123, null, 2), -1321691492);
  });

  it('hash takes both zeros alike, and wide numerics by their bytes', () => {
    assert.equal(sparkHash(-0, FLOAT8, 42), sparkHash(0, FLOAT8, 42));
    assert.equal(sparkHash(150n, numeric(18, 2), 42), sparkHash(150n, INT8, 42));
    assert.equal(sparkHash(128n, numeric(19, 0), 42), sparkHash(Uint8Array.of(0, 128), typeOf('bytea'), 42));
    assert.equal(sparkHash(-128n, numeric(19, 0), 42), sparkHash(Uint8Array.of(128), typeOf('bytea'), 42));
  });

  it('random numbers repeat for a seed, and differ between seeds and partitions', () => {
    assert.deepEqual(draw(bodyOf('random()', { seed: 7 })), draw(bodyOf('random()', { seed: 7 })));
    assert.equal(new Set([7, 8].flatMap((seed) => draw(bodyOf('random()', { seed })))).size, 6);
    assert.deepEqual(draw(bodyOf('rand(int8)', { partition: 2 }), 5n), draw(bodyOf('rand(int8)', { seed: 9 }), 7n));
  });

  it('pmod is not negative for a positive divisor', () => {
    assert.deepEqual(
      [-7, -6, 7].map((value) => bodyOf('pmod(int4,int4)')(value, 3)),
      [2, 0, 1],
    );
    assert.equal(bodyOf('pmod(int8,int8)')(-7n, 3n), 2n);
    assert.throws(() => bodyOf('pmod(int4,int4)')(1, 0), { code: '22012' });
  });
});

describe('patterns', () => {
  const text = 'a'.repeat(5000);

  it('that make a backtracking matcher run for years are answered', () => {
    assert.equal(bodyOf('~~(text,text)')(text, `${'%a'.repeat(50)}%b`), false);
    assert.equal(bodyOf('~(text,text)')(`${text}!`, '^(a+)+$'), false);
    assert.equal(bodyOf('~(text,text)')(text, bodyOf('similar_to_escape(text)')('(a|aa)*b')), false);
  });

  it('that need backtracking are refused by name', () => {
    assert.throws(() => bodyOf('~(text,text)')('aa', '(a)\\1'), { code: '0A000', message: /back reference/ });
    assert.throws(() => bodyOf('~(text,text)')('aa', 'a(?=a)'), { code: '0A000', message: /lookahead/ });
  });

  it('may change from row to row', () => {
    const like = bodyOf('~~(text,text)');
    assert.deepEqual(
      ['a%', 'b%', 'a%'].map((pattern) => like('abc', pattern)),
      [true, false, true],
    );
  });
});
