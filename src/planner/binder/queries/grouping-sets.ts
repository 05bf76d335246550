import type { GroupingSet, Node, SelectStmt } from 'libpg-query';
import { type Expr, sameExpr } from '../../logical/expr.js';
import { columnsNeededBy } from '../../logical/scope.js';
import type { Scope } from '../scope.js';
import type { SelectList } from './select-list.js';

/** Each set lists places in `keys`. A plain GROUP BY is one set of all the keys. */
export interface Grouping {
  readonly keys: readonly Expr[];
  readonly sets: readonly (readonly number[])[];
}

const MAX_SETS = 4096;
const MAX_CUBE_ELEMENTS = 12;

export function bindGroupBy({ groupClause = [], groupDistinct }: SelectStmt, list: SelectList, scope: Scope): Grouping {
  const { binding, level } = scope;
  const keys: Expr[] = [];

  function checkKey(expr: Expr): void {
    for (const column of columnsNeededBy(expr)) {
      if (level.isWindow(column.id))
        throw binding.error('42P20', 'window functions are not allowed in GROUP BY', column);
      if (!level.isAggregate(column.id)) continue;
      throw binding.error('42803', 'aggregate functions are not allowed in GROUP BY', column);
    }
  }

  /** One expression, or several in parentheses. */
  function placesOf(node: Node): number[] {
    if ('RowExpr' in node && node.RowExpr.row_format === 'COERCE_IMPLICIT_CAST') {
      return (node.RowExpr.args ?? []).flatMap(placesOf);
    }
    const { expr } = list.resolve(node, 'GROUP BY');
    checkKey(expr);
    const place = keys.findIndex((key) => key === expr || (key.kind !== 'literal' && sameExpr(key, expr)));
    return [place >= 0 ? place : keys.push(expr) - 1];
  }

  function checkCount(count: number, node: Node): void {
    if (count > MAX_SETS) throw binding.error('54001', `too many grouping sets present (maximum ${MAX_SETS})`, node);
  }

  function expandSets({ kind, content = [], location }: GroupingSet): number[][] {
    if (kind === 'GROUPING_SET_SETS') return content.flatMap(setsOf);
    const elements = content.map(placesOf);
    if (kind !== 'GROUPING_SET_CUBE')
      return [...elements.map((_, i) => elements.slice(0, elements.length - i).flat()), []];
    if (elements.length > MAX_CUBE_ELEMENTS) {
      throw binding.error('54011', `CUBE is limited to ${MAX_CUBE_ELEMENTS} elements`, location);
    }
    return elements.reduce<number[][]>((sets, element) => sets.flatMap((set) => [[...set, ...element], set]), [[]]);
  }

  function setsOf(node: Node): number[][] {
    const sets = 'GroupingSet' in node ? expandSets(node.GroupingSet) : [placesOf(node)];
    checkCount(sets.length, node);
    return sets;
  }

  let sets: number[][] = [[]];
  for (const node of groupClause) {
    const choices = setsOf(node);
    checkCount(sets.length * choices.length, node);
    sets = sets.flatMap((set) => choices.map((choice) => [...new Set([...set, ...choice])].sort((a, b) => a - b)));
  }
  return { keys, sets: groupDistinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets };
}
