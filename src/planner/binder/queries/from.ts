import type { Alias, Node, RangeSubselect, RangeVar } from 'libpg-query';
import { ref, TRUE } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { outputOf } from '../../logical/tree.js';
import { markerOf } from '../../parser/markers.js';
import { followAmbiguousText } from '../ambiguous-text.js';
import { inside, type Namespace, NO_NAMES, type Scope, type VisibleColumn } from '../scope.js';
import { fieldsOf, itemsOf, kindOf, stringsOf } from '../syntax.js';
import { bindFromFunction } from './from-functions.js';
import type { Hints } from './hints.js';
import { bindJoin } from './joins.js';
import { bindPlan } from './query.js';
import { bindRelation, sameName, writtenNameOf } from './relations.js';
import { addSample } from './samples.js';
import { bindPastTable } from './time-travel.js';
import { ONE_ROW } from './values.js';

export interface FromItem {
  readonly plan: LogicalPlan;
  readonly names: Namespace;
}

/** Rows, and the name that they go by unless an alias is given. */
export interface RowSource {
  readonly plan: LogicalPlan;
  readonly name?: string;
  readonly schema?: string;
  readonly isScalar?: boolean;
}

/** Under `scope.names` are the items to the left, which only LATERAL and functions may refer to. */
export type FromScope = Scope & { readonly hints: Hints };

export function renameColumns(
  columns: readonly VisibleColumn[],
  alias: Alias | undefined,
  scope: Scope,
): VisibleColumn[] {
  const names = stringsOf(alias?.colnames);
  if (names.length > columns.length) {
    const counts = `${columns.length} columns available but ${names.length} columns specified`;
    throw scope.binding.error('42P10', `table "${alias?.aliasname}" has ${counts}`);
  }
  return columns.map(({ name: old, expr }, i) => {
    const name = names[i] ?? old;
    return { name, expr: expr.kind === 'column' ? { ...expr, name } : expr };
  });
}

export function fromItemOf(source: RowSource, alias: Alias | undefined, scope: Scope): FromItem {
  const { plan } = source;
  const { level } = scope;
  const name = alias?.aliasname ?? source.name;
  const outputs = outputOf(plan);
  const visible = outputs.map((column) => ({ name: column.name, expr: ref(column) }));
  const columns = alias?.colnames ? renameColumns(visible, alias, scope) : visible;
  outputs.forEach(({ id }, i) => level.inputs.set(id, name ? `${name}.${columns[i].name}` : columns[i].name));
  if (name === undefined) return { plan, names: { tables: [], columns } };
  level.tables.push({ name, relation: source.name });
  const table = { name, schema: alias ? undefined : source.schema, isScalar: source.isScalar, columns };
  return { plan, names: { tables: [table], columns } };
}

export function mergeNames(left: Namespace, right: Namespace, { binding }: Scope): Namespace {
  for (const { name, schema } of right.tables) {
    // Tables of one name from different schemas can still be told apart.
    const clashes = left.tables.some(
      (other) => other.name === name && (!schema || !other.schema || other.schema === schema),
    );
    if (clashes) throw binding.error('42712', `table name "${name}" specified more than once`);
  }
  return { tables: [...left.tables, ...right.tables], columns: left.columns.concat(right.columns) };
}

function bindNamed(node: RangeVar, scope: Scope): RowSource {
  const { binding } = scope;
  const written = writtenNameOf(node, binding);
  const cte = written.schema === undefined ? binding.named([...scope.ctes.values()], written.name).at(0) : undefined;
  // A relation of exactly this name wins over a CTE that matches only without case.
  const isHidden =
    cte &&
    !binding.matchesExactly(written.name, cte.name) &&
    (binding.view
      ? binding.view.sources.some((source) => sameName(source.written, written))
      : binding.catalog.findRelation(written));
  if (cte && !isHidden) return { plan: cte.use(node.location, scope), name: cte.name };
  return bindRelation(written, node.location, binding);
}

const bindSubselect = ({ subquery, lateral }: RangeSubselect, scope: Scope): RowSource => ({
  plan: bindPlan(subquery, inside(lateral ? scope : { ...scope, names: NO_NAMES })),
});

function bindSource(node: Node, scope: Scope): [RowSource, Alias | undefined] {
  if (markerOf(node))
    throw scope.binding.refusal('a SEMI or ANTI JOIN with no ON or USING right after its table', node);
  if ('RangeVar' in node) return [bindNamed(node.RangeVar, scope), node.RangeVar.alias];
  if ('RangeSubselect' in node) return [bindSubselect(node.RangeSubselect, scope), node.RangeSubselect.alias];
  if ('RangeFunction' in node) {
    const { functions, alias } = node.RangeFunction;
    const past = bindPastTable(fieldsOf(itemsOf(functions?.[0])[0], 'FuncCall'), scope);
    return [past ?? bindFromFunction(node.RangeFunction, scope), alias];
  }
  if ('RangeTableSample' in node) {
    const [source, alias] = bindSource(node.RangeTableSample.relation as Node, scope);
    return [{ ...source, plan: addSample(source.plan, node.RangeTableSample, scope) }, alias];
  }
  throw scope.binding.refusal(kindOf(node) === 'JsonTable' ? 'JSON_TABLE' : 'XMLTABLE', node);
}

export function bindFromItem(node: Node, scope: FromScope): FromItem {
  if ('JoinExpr' in node) return bindJoin(node.JoinExpr, scope);
  const [source, alias] = bindSource(node, scope);
  followAmbiguousText(source.plan, scope.binding);
  const names = [alias?.aliasname, source.name].filter((name) => name !== undefined);
  return fromItemOf({ ...source, plan: scope.hints.applyToRelation(source.plan, names) }, alias, scope);
}

export function bindFrom(nodes: readonly Node[], scope: Scope, hints: Hints): FromItem {
  const { binding, ctes, outer, level } = scope;
  let left: FromItem | undefined;
  for (const node of nodes) {
    const names = left?.names ?? NO_NAMES;
    const right = bindFromItem(node, {
      binding,
      ctes,
      outer,
      level,
      names,
      clause: 'FROM clause of their own query level',
      hints,
    });
    left = left
      ? {
          plan: { kind: 'join', type: 'inner', left: left.plan, right: right.plan, condition: TRUE },
          names: mergeNames(names, right.names, scope),
        }
      : right;
  }
  return left ?? { plan: ONE_ROW, names: NO_NAMES };
}
