import assert from 'node:assert/strict';
import fc from 'fast-check';
import { BOOLEAN, FLOAT8, INT4, INT8, TEXT } from '../../dist/catalog/types/type.js';
import { compareValues } from '../../dist/catalog/types/value.js';
import { evaluate } from '../../dist/planner/logical/evaluate.js';
import { and, cast, compare, isNull, literal, newColumn, not, or, ref } from '../../dist/planner/logical/expr.js';
import { mayMatch } from '../../dist/planner/rules/bounds.js';
import { environment } from './interpreter.js';

const [x, y, s, flag, f] = [INT4, INT4, TEXT, BOOLEAN, FLOAT8].map((type, i) => ref(newColumn(`c${i}`, type)));
const int = (value) => literal(value, INT4);
const among = (arg, values) => ({ kind: 'in', type: BOOLEAN, args: [arg], values });
const like = (pattern) => ({ kind: 'call', type: BOOLEAN, fn: '~~(text,text)', args: [s, literal(pattern, TEXT)] });
const matches = (predicate, bounds) => mayMatch(predicate, () => ({ rows: 10, nulls: 0, ...bounds }));

describe('mayMatch', () => {
  it('rules out constants beyond the bounds', () => {
    const possible = (op) =>
      [4, 5, 7, 9, 10].filter((value) => matches(compare(op, x, int(value)), { min: 5, max: 9 }));
    assert.deepEqual(possible('='), [5, 7, 9]);
    assert.deepEqual(possible('<'), [7, 9, 10]);
    assert.deepEqual(possible('<='), [5, 7, 9, 10]);
    assert.deepEqual(possible('>'), [4, 5, 7]);
    assert.deepEqual(possible('>='), [4, 5, 7, 9]);
    assert.equal(matches(among(x, [1, 12]), { min: 5, max: 9 }), false);
    assert.equal(matches(compare('>', cast(x, INT8), literal(9n, INT8)), { min: 5, max: 9 }), false);
  });

  it('rules out inequality only where all values are the same', () => {
    assert.equal(matches(compare('<>', x, int(5)), { min: 5, max: 5 }), false);
    assert.equal(matches(not(among(x, [4, 5])), { min: 5, max: 5 }), false);
    assert.equal(matches(not(among(x, [4, 5])), { min: 5, max: 6 }), true);
  });

  it('uses the count of NULLs', () => {
    assert.equal(matches(isNull(x), { nulls: 0 }), false);
    assert.equal(matches(isNull(x), { nulls: undefined }), true);
    assert.equal(matches(not(isNull(x)), { nulls: 10 }), false);
    assert.equal(matches(compare('<>', x, int(1)), { nulls: 10 }), false);
  });

  it('uses the fixed start of a LIKE pattern', () => {
    const possible = ['a%', 'b%', 'bz_', 'd%', 'dog%', 'doh%', '%z'].filter((pattern) =>
      matches(like(pattern), { min: 'bee', max: 'dog' }),
    );
    assert.deepEqual(possible, ['b%', 'bz_', 'd%', 'dog%', '%z']);
  });

  it('puts NaN above every number', () => {
    assert.equal(matches(compare('>', f, literal(Infinity, FLOAT8)), { min: 0, max: NaN }), true);
    assert.equal(matches(compare('=', f, literal(NaN, FLOAT8)), { min: 0, max: Infinity }), false);
  });

  it('never rules out rows that pass, whatever is unknown', () => {
    const small = fc.integer({ min: 0, max: 5 });
    const word = fc.string({ unit: fc.constantFrom('a', 'b', '\uffff', '😀'), maxLength: 2 });
    const operand = fc.oneof(fc.constantFrom(x, y), fc.option(small).map(int));
    const { predicate } = fc.letrec((tie) => ({
      predicate: fc.oneof(
        { maxDepth: 3 },
        fc
          .tuple(fc.constantFrom('=', '<>', '<', '<=', '>', '>=', '<=>'), operand, operand)
          .map((parts) => compare(...parts)),
        fc.array(small, { minLength: 1, maxLength: 3 }).map((values) => among(x, values)),
        word.map((prefix) => like(`${prefix}%`)),
        fc.constantFrom(flag, isNull(x)),
        tie('predicate').map(not),
        fc.tuple(tie('predicate'), tie('predicate')).map(and),
        fc.tuple(tie('predicate'), tie('predicate')).map(or),
      ),
    }));
    const row = fc.tuple(...[small, small, word, fc.boolean()].map((value) => fc.option(value)));
    const place = (id) => [x, y, s, flag].findIndex((column) => column.id === id);
    const property = fc.property(
      predicate,
      fc.array(row, { maxLength: 3 }),
      fc.subarray(['min', 'max', 'nulls']),
      (test, rows, hidden) => {
        const boundsOf = (id) => {
          const values = rows.flatMap((cells) => cells[place(id)] ?? []).sort(compareValues);
          const bounds = { rows: rows.length, min: values[0], max: values.at(-1), nulls: rows.length - values.length };
          for (const field of hidden) delete bounds[field];
          return bounds;
        };
        const passes = rows.some((cells) => evaluate(test, environment, ({ id }) => cells[place(id)]) === true);
        return !passes || mayMatch(test, boundsOf);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
