import assert from 'node:assert/strict';
import { castContext } from '../../dist/catalog/types/casts.js';
import { commonType, parseNumericLiteral } from '../../dist/catalog/types/coercion.js';
import { canonicalTimeZone } from '../../dist/catalog/types/time/time-zone.js';
import { numeric } from '../../dist/catalog/types/type.js';
import { assertAgreement, outcome, typeOf, valueOf } from './oracle.js';

describe('coercion', () => {
  it("has PostgreSQL's contexts for the casts in its catalog", async () => {
    const names = [
      'bool',
      'int2',
      'int4',
      'int8',
      'numeric',
      'float4',
      'float8',
      'date',
      'timestamp',
      'timestamptz',
      'interval',
    ];
    const cases = names.flatMap((from) =>
      names
        .filter((to) => to !== from)
        .map((to) => ({
          sql: `(SELECT castcontext FROM pg_cast WHERE castsource = '${from}'::regtype AND casttarget = '${to}'::regtype)`,
          ours: castContext(typeOf(from), typeOf(to))?.[0] ?? null,
        })),
    );
    await assertAgreement(cases);
  });

  it('finds a common type that holds both sides', () => {
    const common = (a, b) => commonType(typeOf(a), typeOf(b));
    assert.deepEqual(common('int4', 'numeric(5,2)'), numeric(12, 2));
    assert.deepEqual(common('numeric(38,0)', 'numeric(5,2)'), numeric(38, 2));
    assert.deepEqual(common('numeric(5,2)', 'float4'), typeOf('float4'));
    assert.deepEqual(common('date', 'timestamptz'), typeOf('timestamptz'));
    assert.deepEqual(common('unknown', 'varchar(2)'), typeOf('varchar'));
    assert.equal(common('int4', 'text'), undefined);
  });

  it('gives a literal the least precision and its written scale', () => {
    assert.deepEqual(parseNumericLiteral('1.50'), { value: 150n, type: numeric(3, 2) });
    assert.deepEqual(parseNumericLiteral('-0.05'), { value: -5n, type: numeric(2, 2) });
    assert.deepEqual(parseNumericLiteral('1.5e3'), { value: 1500n, type: numeric(4, 0) });
    assert.throws(() => parseNumericLiteral('1e38'), { code: '22003' });
  });

  it('shows a numeric with no precision without trailing zeros', () => {
    const shown = (text) => outcome(typeOf('numeric'), () => valueOf({ text, type: 'numeric' }));
    assert.deepEqual(['1.50', '100', '0.00'].map(shown), ['1.5', '100', '0']);
  });
});

describe("a session's time zone", () => {
  it('is named as PostgreSQL names it', () => {
    const names = ['utc', 'asia/seoul', 'Asia/Kolkata', '9', '-3.5', 'gmt-09:00'];
    const shown = ['UTC', 'Asia/Seoul', 'Asia/Kolkata', '<+09>-09', '<-03:30>+03:30', 'GMT-09:00'];
    assert.deepEqual(names.map(canonicalTimeZone), shown);
  });

  it('cannot be an unknown name, an abbreviation or an offset of weeks', () => {
    for (const name of ['Mars/Olympus', 'PST', '', '200']) assert.equal(canonicalTimeZone(name), undefined, name);
  });
});
