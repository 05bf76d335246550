// The intrinsics that read JSON, write dates, move between zones and estimate decimals, on input that takes their
// fast paths and their edges.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { scalarById } from '../../dist/catalog/functions/registry.js';
import { compile } from '../../dist/exec/codegen/compiled.js';
import { JSON_INTRINSICS } from '../../dist/exec/codegen/intrinsics/json.js';
import { literalScalar } from '../../dist/exec/codegen/expressions/literals.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { cast, literal, newColumn, ref } from '../../dist/planner/logical/expr.js';
import { assertAgrees, SCALE, SEED } from './agreement.js';
import { valuesOf } from './arbitraries.js';

const [TEXT, INT4, INT8] = ['text', 'int4', 'int8'].map((kind) => ({ kind }));
const numeric = (precision, scale) => ({ kind: 'numeric', precision, scale });
const sample = (arbitrary, count) => fc.sample(arbitrary, { seed: SEED, numRuns: count * SCALE });

function call(fn, ...args) {
  const { returns } = scalarById(fn);
  return { kind: 'call', fn, type: typeof returns === 'function' ? returns(args) : returns, args };
}

describe('generated code for JSON', () => {
  const spaced = (part) =>
    fc.tuple(fc.constantFrom('', '', ' ', '\n\t'), part, fc.constantFrom('', '', ' ')).map((parts) => parts.join(''));
  const often = (usual, rare) =>
    fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...usual) }, fc.constantFrom(...rare));
  const key = often(['"a"', '"b"', '"0"', '""', '"é"', '"ab"', '"a longer key than sixteen"'], ['"\\u0061"', '"\\n"']);
  const scalar = often(
    ['1', '-0.5', '12.50', 'true', 'false', 'null', '"x"', '""', '"[é}"', '"\\"\\\\u\\n"'],
    ['-0', '-0.0', '1E2', '"\\/"', '"\\u00e9"', '"\\u0000"', `${'['.repeat(20)}${']'.repeat(20)}`],
  );
  const { object, array } = fc.letrec((tie) => ({
    value: spaced(fc.oneof({ maxDepth: 3 }, scalar, tie('object'), tie('array'))),
    object: fc
      .array(fc.tuple(spaced(key), tie('value')), { maxLength: 4 })
      .map((members) => `{${members.map((member) => member.join(':'))}}`),
    array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
  }));
  const whole = spaced(fc.oneof(object, object, array, scalar));
  const damaged = fc
    .tuple(whole, fc.nat(30), fc.constantFrom('', ',', '}', '"', '\u00a0', '\0'))
    .map(([text, at, put]) => text.slice(0, at) + put + text.slice(at + (at % 2)));
  const wide = `{${Array.from({ length: 1030 }, (_, i) => `"${1030 - i}":1`)}}`;
  const rows = [...sample(fc.oneof(whole, whole, damaged), 150), wide, '', '{ }', '[ ]', null].map((text) => [text]);
  const column = newColumn('text', TEXT);

  const paths = [['a'], ['a', 'b'], ['0'], ['b', '0', 'a'], ['-1']];
  const stepsFor = ({ name, params: [, step], variadic }) => {
    if (name === 'get_json_object')
      return ['$.a', '$.a.b', '$[0]', '$.b[1]', '$[0].a', '$[*]', '$'].map((path) => [literal(path, TEXT)]);
    if (variadic) return paths.slice(1, 3).map((path) => path.map((each) => literal(each, TEXT)));
    if (step === 'array') return paths.map((path) => [literal(path, { kind: 'array', element: TEXT })]);
    return step === 'text'
      ? ['a', '', 'é'].map((each) => [literal(each, TEXT)])
      : [0, 1, -1].map((each) => [literal(each, INT4)]);
  };

  it('agrees on casts', () => {
    for (const kind of ['json', 'jsonb']) assertAgrees(cast(cast(ref(column), { kind }), TEXT), [column], rows);
    assertAgrees(cast(cast(ref(column), { kind: 'json' }, 'try'), { kind: 'jsonb' }, 'try'), [column], rows);
  });

  it('agrees on parts', () => {
    for (const id of Object.keys(JSON_INTRINSICS)) {
      const fn = scalarById(id);
      for (const steps of stepsFor(fn))
        assertAgrees(call(id, cast(ref(column), { kind: fn.params[0] }, 'try'), ...steps), [column], rows);
    }
  });
});

describe('generated code for templates', () => {
  const TEMPLATES = {
    to_char: [
      'YYYY-MM-DD HH24:MI:SS.US',
      'FMDay, DDth Month YY "é at" HH12 a.m. MS FF2',
      'IYYY-IW-ID I DDD WW W Q rm dy MON D Y',
      'FMYYYY',
      'TZ',
      '',
    ],
    date_format: [
      'yyyy-MM-dd HH:mm:ss.SSS',
      "EEEE d MMMM yy 'a literal of some length' h a k K D F QQQQ S",
      'y',
      '[MM]',
      'b',
    ],
  };

  it('agrees on timestamps', () => {
    for (const kind of ['timestamp', 'timestamptz']) {
      const column = newColumn('moment', { kind });
      const turnsOfYears = Array.from(
        { length: 30 },
        (_, i) => BigInt(Date.UTC(2019 + (i % 6), 11, 29 + i / 6, i % 24)) * 1000n,
      );
      const rows = [...sample(valuesOf(column.type), 80), ...turnsOfYears].map((moment) => [moment]);
      for (const [name, templates] of Object.entries(TEMPLATES))
        for (const template of templates)
          assertAgrees(
            call(`${name}(${name === 'to_char' ? kind : 'any'},text)`, ref(column), literal(template, TEXT)),
            [column],
            rows,
          );
    }
  });
});

describe('generated code for named zones', () => {
  it('agrees through a year of changes', () => {
    const hours = Array.from({ length: 240 }, (_, i) => Date.UTC(2024, i % 2 ? 9 : 2, i % 2 ? 26 : 8, i));
    const rows = [...hours.map((time) => BigInt(time) * 1000n), ...sample(valuesOf({ kind: 'timestamp' }), 20)].map(
      (moment) => [moment],
    );
    const [local, instant] = ['timestamp', 'timestamptz'].map((kind) => newColumn('moment', { kind }));
    for (const zone of ['America/New_York', '+05:30', 'Nowhere'].map((name) => literal(name, TEXT))) {
      for (const column of [local, instant])
        assertAgrees(call(`timezone(text,${column.type.kind})`, zone, ref(column)), [column], rows);
      for (const name of ['from', 'to'])
        assertAgrees(call(`${name}_utc_timestamp(any,text)`, ref(local), zone), [local], rows);
    }
  });
});

describe('generated code for buckets', () => {
  it('agrees at and around the bounds', () => {
    for (const [type, make] of [
      [{ kind: 'float8' }, (n) => n / 10],
      [numeric(9, 1), BigInt],
    ]) {
      const column = newColumn('x', type);
      const args = [ref(column), literal(make(-7), type), literal(make(23), type), literal(6, INT4)];
      const rows = Array.from({ length: 40 }, (_, i) => [make(i - 10)]);
      assertAgrees(call(`width_bucket(${Array(3).fill(type.kind)},int4)`, ...args), [column], rows);
    }
  });
});

describe('generated code that estimates decimals', () => {
  const upTo = (digits) =>
    fc.integer({ min: 1, max: digits }).chain((size) => fc.bigInt({ min: 0n, max: 10n ** BigInt(size) - 1n }));

  it('agrees on roots, logarithms and powers', () => {
    const [x, y] = [newColumn('x', numeric(30, 8)), newColumn('y', numeric(4, 2))];
    const rows = sample(fc.tuple(upTo(24), fc.bigInt({ min: -300n, max: 300n })), 150);
    for (const name of ['sqrt', 'ln', 'log', 'exp']) assertAgrees(call(`${name}(numeric)`, ref(x)), [x, y], rows);
    for (const exponent of [ref(y), literal(200n, y.type)])
      assertAgrees(call('power(numeric,numeric)', ref(x), exponent), [x, y], rows);
    // This one ends in a half, one place beyond the result's.
    assertAgrees(call('power(numeric,numeric)', ref(x), ref(y)), [x, y], [[50_000_000n, 1700n]]);
  });

  it('agrees on quotients by wide numbers, with those that end in a half', () => {
    const [a, b] = [newColumn('a', numeric(28, 16)), newColumn('b', numeric(28, 16))];
    const signed = fc.tuple(upTo(28), fc.boolean()).map(([value, isNegative]) => (isNegative ? -value : value));
    const halves = [1n, 3n, -5n].flatMap((odd) => [-1n, 0n, 1n].map((off) => [odd * 10n ** 8n, 2n * 10n ** 24n + off]));
    const quotient = { ...call('/(numeric,numeric)', ref(a), ref(b)), type: numeric(38, 16) };
    assertAgrees(quotient, [a, b], [...sample(fc.tuple(signed, signed), 300), ...halves]);
  });

  it('agrees on spreads', () => {
    const columns = [newColumn('count', INT8), newColumn('sum', numeric(24, 2)), newColumn('squares', numeric(38, 4))];
    const [count, sum, squares] = columns.map(ref);
    const total = (values) => values.reduce((a, b) => a + b, 0n);
    const rows = sample(fc.array(upTo(13), { maxLength: 6 }), 200).map((values) => [
      BigInt(values.length),
      total(values),
      total(values.map((value) => value * value)),
    ]);
    for (const name of ['variance', 'stddev'])
      for (const lost of [0, 1]) {
        const args = [count, literal(lost, INT4), sum, literal(1n, numeric(38, 0)), squares];
        assertAgrees(
          { ...call(`${name}_from_sums(int8,int4,numeric,numeric)`, ...args), type: numeric(38, 16) },
          columns,
          rows,
        );
      }
  });
});

describe('kernels that differ in a constant', () => {
  it('share their code, and not the constant', () => {
    const workspace = new Workspace(2 ** 20);
    const [first, second] = [7, 70_000].map((value) =>
      compile(workspace, `gives ${value}`, (k) => literalScalar(k, value, INT4).parts[0]),
    );
    assert.equal(first.run, second.run);
    assert.deepEqual(
      [first, second].map(({ source }) => source.constants.readInt32LE()),
      [7, 70_000],
    );
  });
});
