import assert from 'node:assert/strict';
import { INT4, TEXT } from '../../dist/catalog/types/type.js';
import { checkPlan } from '../../dist/planner/logical/check.js';
import { copyPlan } from '../../dist/planner/logical/copy.js';
import { compare, isNull, literal, newColumn, ref, TRUE } from '../../dist/planner/logical/expr.js';
import { filter, outputOf, project } from '../../dist/planner/logical/tree.js';
import { interpret } from './interpreter.js';
import { bind } from './planning.js';
import { TABLES } from './tables.js';

const cross = (left, right) => ({ kind: 'join', type: 'inner', left, right, condition: TRUE });

describe('the plan check', () => {
  const column = newColumn('a', INT4);
  const values = { kind: 'values', columns: [column], rows: [[1]] };
  const shared = (input) => ({ kind: 'shared', input, key: 'k', required: true });
  const faults = {
    'is defined twice': cross(values, values),
    'is not in scope': filter(project(values, []), [isNull(ref(column))]),
    'is compared with': filter(values, [compare('=', ref(column), literal('', TEXT))]),
    'differs in type': project(values, [{ column: newColumn('b', TEXT), expr: ref(column) }]),
    'does not fit its union': { kind: 'union', inputs: [values], columns: [] },
    'differ in columns': cross(shared(values), shared({ kind: 'values', columns: [], rows: [[]] })),
  };
  for (const [fault, plan] of Object.entries(faults)) {
    it(`says when something ${fault}`, () => assert.throws(() => checkPlan(plan), new RegExp(fault)));
  }
});

describe('copyPlan', () => {
  it('gives the same rows under fresh ids, in subqueries too', async () => {
    const plan = await bind('SELECT a, count(*) FROM t WHERE b IN (SELECT y FROM u WHERE x > a) GROUP BY a', TABLES);
    const copy = copyPlan(plan);
    checkPlan(cross(plan, copy.plan));
    assert.deepEqual(interpret(copy.plan), interpret(plan));
    assert.deepEqual(
      outputOf(plan).map(({ id }) => copy.columns.get(id).id),
      outputOf(copy.plan).map(({ id }) => id),
    );
  });
});
