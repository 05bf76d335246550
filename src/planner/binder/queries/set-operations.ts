import type { SelectStmt } from 'libpg-query';
import { INT8 } from '../../../catalog/types/type.js';
import { and, compare, newColumn, ref } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf, passThrough, project } from '../../logical/tree.js';
import { numberRows } from '../../logical/window.js';
import { unify } from '../expressions/coerce.js';
import { checkComparable } from '../expressions/comparisons.js';
import type { Surroundings } from '../scope.js';
import { bindQuery, projectOutputs } from './query.js';

export function distinctRows(input: LogicalPlan): LogicalPlan {
  const groups = outputOf(input).map(passThrough);
  // With no groups an aggregate would give a row even for no input.
  if (groups.length === 0) return { kind: 'limit', input, count: 1, offset: 0 };
  return { kind: 'aggregate', input, groups, calls: [] };
}

function unionAll(sides: readonly LogicalPlan[]): LogicalPlan {
  const inputs = sides.flatMap((side) => (side.kind === 'union' ? side.inputs : [side]));
  return { kind: 'union', inputs, columns: outputOf(sides[0]).map(({ name, type }) => newColumn(name, type)) };
}

function matchRows(type: 'semi' | 'anti', left: LogicalPlan, right: LogicalPlan): LogicalPlan {
  const rightColumns = outputOf(right);
  const condition = and(outputOf(left).map((column, i) => compare('<=>', ref(column), ref(rightColumns[i]))));
  return { kind: 'join', type, left, right, condition };
}

/** Numbering the copies of a row makes them distinct, so that the nth copy on one side meets the nth on the other. */
const numberCopies = (input: LogicalPlan): LogicalPlan =>
  numberRows(input, newColumn('copy', INT8), outputOf(input).map(ref));

/** Under a UNION that drops duplicates, an inner one need not. */
const keepingDuplicates = (side: SelectStmt): SelectStmt =>
  side.op === 'SETOP_UNION' && !side.limitCount && !side.limitOffset ? { ...side, all: true } : side;

export function bindSetOperation(
  { op = 'SETOP_UNION', all, larg, rarg }: SelectStmt,
  around: Surroundings,
): LogicalPlan {
  const { binding } = around;
  const operation = op.replace('SETOP_', '');
  const sides = ([larg, rarg] as SelectStmt[]).map((side) =>
    bindQuery(operation === 'UNION' && !all ? keepingDuplicates(side) : side, around),
  );
  const [first, second] = sides.map(({ outputs }) => outputs);
  if (first.length !== second.length) {
    throw binding.error('42601', `each ${operation} query must have the same number of columns`, second[0]?.expr);
  }
  const pairs = first.map(({ expr }, i) => unify(binding, [expr, second[i].expr], operation));
  if (operation !== 'UNION' || !all) for (const [expr] of pairs) checkComparable(binding, expr, 'equality');
  const [left, right] = sides.map(({ plan, outputs }, side) =>
    projectOutputs(
      plan,
      outputs.map(({ name }, i) => ({ name, expr: pairs[i][side] })),
    ),
  );

  if (operation === 'UNION') return all ? unionAll([left, right]) : distinctRows(unionAll([left, right]));
  const type = operation === 'INTERSECT' ? 'semi' : 'anti';
  if (!all) return distinctRows(matchRows(type, left, right));
  return project(matchRows(type, numberCopies(left), numberCopies(right)), outputOf(left).map(passThrough));
}
