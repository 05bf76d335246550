// The body of a WITH query that reads itself.
import type { CommonTableExpr, SelectStmt } from 'libpg-query';
import { matchTypes } from '../../../catalog/functions/collections/untyped.js';
import {
  FLEXIBLE_NUMERIC,
  innerTypes,
  isNested,
  MAX_PRECISION,
  sameType,
  type SqlType,
  withInnerTypes,
} from '../../../catalog/types/type.js';
import { type Column, newColumn } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { childrenOf, nodesOf, outputOf } from '../../logical/tree.js';
import type { Binding } from '../binding.js';
import { convert, isUnknown, typeNameOf } from '../expressions/coerce.js';
import { checkComparable } from '../expressions/comparisons.js';
import { type Level, type Scope, scopesAround, type Surroundings } from '../scope.js';
import { type Cte, declareCtes, withAliases } from './ctes.js';
import { bindQuery, type BoundQuery, planOf, projectOutputs, queryOf, selectOf } from './query.js';

/** Digits are added at most twice: first room before the point, and then a scale that no step changes. */
const MAX_ROUNDS = 3;

function mentions(syntax: unknown, name: string): boolean {
  if (typeof syntax !== 'object' || syntax === null) return false;
  if ('relname' in syntax)
    return !('schemaname' in syntax) && String(syntax.relname).toLowerCase() === name.toLowerCase();
  return Object.values(syntax).some((part) => mentions(part, name));
}

const misplaced = (binding: Binding, name: string, where: string, location: number | undefined) =>
  binding.error('42P19', `recursive reference to query "${name}" must not appear ${where}`, location);

const seeing = (around: Surroundings, cte: Cte): Surroundings => ({
  ...around,
  ctes: new Map(around.ctes).set(cte.name, cte),
});

const sameKinds = (a: SqlType, b: SqlType): boolean =>
  a.kind === b.kind && innerTypes(a).every((inner, i) => sameKinds(inner, innerTypes(b)[i]));

/** A column has one type for all iterations, while the digits of a numeric may grow in each. */
function withRoom(type: SqlType, before: SqlType, round: number): SqlType {
  if (isNested(type)) {
    const inner = innerTypes(type).map((each, i) => withRoom(each, innerTypes(before)[i], round));
    return withInnerTypes(type, inner);
  }
  if (type.kind !== 'numeric' || before.kind !== 'numeric') return type;
  return round > 1 && type.scale > before.scale ? FLEXIBLE_NUMERIC : { ...type, precision: MAX_PRECISION };
}

function typesForBoth(columns: readonly Column[], step: BoundQuery, name: string, round: number, binding: Binding) {
  if (step.outputs.length !== columns.length) {
    throw binding.error('42601', 'each UNION query must have the same number of columns', step.outputs[0]?.expr);
  }
  return step.outputs.map(({ expr }, i) => {
    const { type } = columns[i];
    const common = isUnknown(expr) ? type : matchTypes(type, expr.type);
    if (!common) {
      throw binding.error(
        '42804',
        `UNION types ${typeNameOf({ type })} and ${typeNameOf(expr)} cannot be matched`,
        expr,
      );
    }
    if (sameKinds(common, type)) return sameType(common, type) ? type : withRoom(common, type, round);
    const types = `type ${typeNameOf({ type })} in non-recursive term but type ${typeNameOf({ type: common })} overall`;
    const hint = 'Cast the output of the non-recursive term to the correct type.';
    throw binding.error('42804', `recursive query "${name}" column ${i + 1} has ${types}`, undefined, { hint });
  });
}

/** Where more rows in the work table could give fewer rows, an iteration's rows alone do not decide the result. */
function forbiddenPlace(plan: LogicalPlan, key: string): string | undefined {
  const reads = (side: LogicalPlan): boolean =>
    nodesOf(side).some((node) => node.kind === 'workTable' && node.key === key);
  if (plan.kind === 'join') {
    const { type, left, right } = plan;
    const padded = { left: [right], right: [left], full: [left, right] }[type as string] ?? [];
    if (padded.some(reads)) return 'within an outer join';
    if (type === 'anti' && reads(right)) return 'within EXCEPT';
  }
  return childrenOf(plan).reduce((found: string | undefined, child) => found ?? forbiddenPlace(child, key), undefined);
}

/** Undefined if the step does not read the work table after all, because the name means something else there. */
function bindStep(query: SelectStmt, name: string, key: string, columns: readonly Column[], around: Surroundings) {
  const { binding } = around;
  const outside = around.outer ? scopesAround(around.outer) : [];
  let reader: { location: number | undefined; level: Level } | undefined;
  const use = (location: number | undefined, scope: Scope): LogicalPlan => {
    // A WITH query inside the step is bound again for each use, so one reference may come here twice.
    if (reader && reader.location !== location) throw misplaced(binding, name, 'more than once', location);
    const isInExpression = ({ clause }: Scope): boolean => clause !== 'FROM clause of their own query level';
    if (scopesAround(scope).some((each) => !outside.includes(each) && isInExpression(each))) {
      throw misplaced(binding, name, 'within a subquery', location);
    }
    reader = { location, level: scope.level };
    return { kind: 'workTable', key, columns: columns.map((column) => newColumn(column.name, column.type)) };
  };
  binding.countExpansion();
  const step = bindQuery(query, seeing(around, { name, use }));
  if (!reader) return undefined;
  const place = forbiddenPlace(step.plan, key);
  if (place) throw misplaced(binding, name, place, reader.location);
  if (reader.level.aggregates.length === 0) return step;
  throw binding.error(
    '42P19',
    "aggregate functions are not allowed in a recursive query's recursive term",
    reader.location,
  );
}

const castTo = ({ plan, outputs }: BoundQuery, columns: readonly Column[], binding: Binding): LogicalPlan =>
  projectOutputs(
    plan,
    outputs.map(({ name, expr }, i) => ({ name, expr: convert(binding, expr, columns[i].type, 'assignment') })),
  );

/** What the query's own name means where it may not stand. */
export function withoutRecursion({ ctename: name = '', ctequery, location }: CommonTableExpr, around: Surroundings) {
  const { binding } = around;
  const use = (at: number | undefined): never => {
    if (selectOf(ctequery, binding).op === 'SETOP_UNION')
      throw misplaced(binding, name, 'within its non-recursive term', at);
    const form = 'non-recursive-term UNION [ALL] recursive-term';
    throw binding.error('42P19', `recursive query "${name}" does not have the form ${form}`, location);
  };
  return seeing(around, { name, use });
}

/** Undefined if the query is not recursive. */
export function bindRecursive(node: CommonTableExpr, outer: Surroundings): LogicalPlan | undefined {
  const { binding } = outer;
  const name = node.ctename as string;
  const query = selectOf(node.ctequery, binding);
  if (query.op !== 'SETOP_UNION' || !mentions(query.rarg, name)) return undefined;
  const around = declareCtes(query.withClause, outer);
  const anchor = withAliases(planOf(binding, bindQuery(query.larg as SelectStmt, around)), node, binding);
  const key = `${name}#${++binding.statement.sharedKeys}`;

  let columns = outputOf(anchor);
  for (let round = 1; ; round++) {
    const step = bindStep(query.rarg as SelectStmt, name, key, columns, around);
    if (!step) return undefined;
    const types = typesForBoth(columns, step, name, round, binding);
    const isSettled = round === MAX_ROUNDS || columns.every(({ type }, i) => sameType(type, types[i]));
    columns = columns.map((column, i) => newColumn(column.name, isSettled ? column.type : types[i]));
    if (!isSettled) continue;

    binding.refuseAny({
      'ORDER BY in a recursive query': query.sortClause,
      'OFFSET in a recursive query': query.limitOffset,
      'LIMIT in a recursive query': query.limitCount,
      'FOR UPDATE or FOR SHARE': query.lockingClause,
    });
    const inputs = [castTo(queryOf(anchor), columns, binding), castTo(step, columns, binding)] as const;
    if (!query.all) for (const { expr } of queryOf(inputs[0]).outputs) checkComparable(binding, expr, 'equality');
    return { kind: 'recursive', key, inputs, columns, distinct: !query.all };
  }
}
