import type { MergeMatchKind, MergeStmt, MergeWhenClause, Node } from 'libpg-query';
import { BOOLEAN, INT4 } from '../../../../catalog/types/type.js';
import { and, compare, type Expr, FALSE, isNull, literal, not, or, ref, TRUE } from '../../../logical/expr.js';
import type { JoinType, LogicalPlan } from '../../../logical/plan.js';
import { filter } from '../../../logical/tree.js';
import { markOf } from '../../../parser/rewrites/changes.js';
import type { Binding } from '../../binding.js';
import { bindCondition } from '../../expressions/expression.js';
import { addRowMarks } from '../../expressions/whole-rows.js';
import { bindFrom, mergeNames } from '../../queries/from.js';
import { Hints } from '../../queries/hints.js';
import { qualifiedNameOf } from '../../queries/relations.js';
import type { Namespace, Scope } from '../../scope.js';
import type { Statement } from '../../statement.js';
import { listOf } from '../../syntax.js';
import { bindAssignments, bindGiven, rowFitter, valueFor } from './assignments.js';
import { editColumns, Target, withValues } from './target.js';

const MATCHED = 'MERGE_WHEN_MATCHED';
const ONLY_IN_SOURCE = 'MERGE_WHEN_NOT_MATCHED_BY_TARGET';
const ONLY_IN_TARGET = 'MERGE_WHEN_NOT_MATCHED_BY_SOURCE';

const COMMANDS: Partial<Record<string, 'INSERT' | 'UPDATE' | 'DELETE'>> = {
  CMD_INSERT: 'INSERT',
  CMD_UPDATE: 'UPDATE',
  CMD_DELETE: 'DELETE',
};

interface When {
  readonly match: MergeMatchKind;
  readonly condition: Expr;
  /** Absent for DO NOTHING. */
  readonly command?: 'INSERT' | 'UPDATE' | 'DELETE';
  /** By place in the table. */
  readonly values: ReadonlyMap<number, Expr>;
}

/** For `UPDATE SET *` and `INSERT *`: each column takes the source's of its name, with case as a tie-break. */
function valuesByName({ relation, scope: { binding } }: Target, source: Namespace): Expr[] {
  return relation.table.columns.map((column) => {
    const alike = source.columns.filter(({ name }) => name.toLowerCase() === column.name.toLowerCase());
    const [found, rival] = alike.length > 1 ? alike.filter(({ name }) => name === column.name) : alike;
    if (alike.length === 0)
      throw binding.error('42703', `column "${column.name}" does not exist in the source of MERGE`);
    if (!found || rival) throw binding.error('42702', `column reference "${column.name}" is ambiguous`);
    return valueFor(column, found.expr, binding);
  });
}

function bindWhen(node: MergeWhenClause, target: Target, source: Namespace, scope: Scope): When {
  const { binding } = scope;
  const match = node.matchKind as MergeMatchKind;
  binding.refuseAny({ OVERRIDING: node.override !== 'OVERRIDING_NOT_SET' });
  const condition = node.condition
    ? bindCondition(node.condition, { ...scope, clause: 'MERGE WHEN conditions' }, 'WHEN')
    : TRUE;
  const command = COMMANDS[node.commandType ?? ''];
  const list = listOf(node.targetList, 'ResTarget');
  const when = (values: Iterable<[number, Expr]>): When => ({ match, condition, command, values: new Map(values) });
  if (list.length > 0 && markOf(list[0]) === 'star') {
    if (match === ONLY_IN_TARGET) throw binding.error('42601', 'UPDATE SET * needs a row of the source');
    return when(valuesByName(target, source).entries());
  }
  if (command !== 'INSERT') return when(bindAssignments(list, target, scope));
  return when(rowFitter(target, list)((node.values ?? []).map((value) => bindGiven(value, scope))).entries());
}

function checkReachable(nodes: readonly MergeWhenClause[], binding: Binding): void {
  const settled = new Set<MergeMatchKind | undefined>();
  for (const { matchKind, condition } of nodes) {
    if (settled.has(matchKind)) {
      throw binding.error('42601', 'unreachable WHEN clause specified after unconditional WHEN clause');
    }
    if (!condition) settled.add(matchKind);
  }
}

/** The target is on the left. */
function joinTypeFor(whens: readonly When[]): JoinType {
  const has = (kind: MergeMatchKind): boolean => whens.some(({ match }) => match === kind);
  if (has(ONLY_IN_SOURCE)) return has(ONLY_IN_TARGET) ? 'full' : 'right';
  return has(ONLY_IN_TARGET) ? 'left' : 'inner';
}

const firstOf = (branches: readonly (readonly [when: Expr, then: Expr])[], otherwise: Expr): Expr =>
  branches.length === 0 ? otherwise : { kind: 'case', type: otherwise.type, args: [...branches.flat(), otherwise] };

export function bindMerge(node: MergeStmt, binding: Binding): Statement {
  binding.refuseAny({ 'RETURNING in MERGE': node.returningList });
  const clauses = listOf(node.mergeWhenClauses, 'MergeWhenClause');
  checkReachable(clauses, binding);
  const target = new Target(node.relation ?? {}, 'MERGE into', node.withClause, binding);
  const { scope } = target;
  const rows = target.read();
  const source = bindFrom([node.sourceRelation as Node], scope, new Hints([], binding));
  const both = mergeNames(rows.names, source.names, scope);
  const on = bindCondition(node.joinCondition as Node, { ...scope, names: both, clause: 'JOIN conditions' }, 'JOIN/ON');
  const visible = { [MATCHED]: both, [ONLY_IN_SOURCE]: source.names, [ONLY_IN_TARGET]: rows.names };
  const whens = clauses.map((clause) =>
    bindWhen(clause, target, source.names, { ...scope, names: visible[clause.matchKind as MergeMatchKind] }),
  );
  target.checkReadBy([on, ...whens.flatMap(({ condition, values }) => [condition, ...values.values()])], rows.columns);

  const { level } = scope;
  const marked = withValues(source.plan, [{ name: 'in_source', expr: TRUE }], scope);
  const join: LogicalPlan = {
    kind: 'join',
    type: joinTypeFor(whens),
    left: rows.scan,
    right: marked.plan,
    condition: on,
  };
  const [noTarget, noSource] = [isNull(ref(rows.row)), isNull(ref(marked.columns[0]))];
  const tests = {
    [MATCHED]: and([not(noTarget), not(noSource)]),
    [ONLY_IN_SOURCE]: noTarget,
    [ONLY_IN_TARGET]: noSource,
  };
  const numberOf = (when: When): Expr => literal(when.command ? whens.indexOf(when) : null, INT4);
  // A condition must not be evaluated for a row of another kind, where it could fail.
  const applies = ({ match, condition }: When): Expr =>
    condition === TRUE ? tests[match] : { kind: 'case', type: BOOLEAN, args: [tests[match], condition, FALSE] };
  const choice = firstOf(
    whens.map((when) => [applies(when), numberOf(when)]),
    literal(null, INT4),
  );
  const decided = withValues(addRowMarks(join, level), [{ name: 'when_clause', expr: choice }], scope);
  const chosen = ref(decided.columns[0]);
  const isChosen = (when: When): Expr => compare('=', chosen, numberOf(when));

  const assigned = [...rows.columns.keys()].filter((place) => whens.some(({ values }) => values.has(place)));
  const values = assigned.map((place) => {
    const setting = whens.filter(({ values }) => values.has(place));
    const branches = setting.map((when) => [isChosen(when), when.values.get(place) as Expr] as const);
    return { name: rows.columns[place].name, expr: firstOf(branches, ref(rows.columns[place])) };
  });
  const { plan, columns } = withValues(filter(decided.plan, [not(isNull(chosen))]), values, scope);
  const deletes = or(whens.filter(({ command }) => command === 'DELETE').map(isChosen));
  return {
    kind: 'editRows',
    command: 'MERGE',
    assigned,
    table: qualifiedNameOf(target.relation),
    privileges: whens.map(({ command }) => command ?? 'SELECT'),
    plan: target.finish(plan, editColumns(rows, deletes, columns), { row: rows.columns }),
  };
}
