import { Column } from './column.js';
import { hasClauses, nested, scopeOf, type Select } from './select.js';
import { hintName, quoteName } from './sql-text.js';

const JOINS = {
  inner: 'JOIN',
  cross: 'CROSS JOIN',
  left: 'LEFT JOIN',
  left_outer: 'LEFT JOIN',
  right: 'RIGHT JOIN',
  right_outer: 'RIGHT JOIN',
  full: 'FULL JOIN',
  outer: 'FULL JOIN',
  full_outer: 'FULL JOIN',
  semi: 'LEFT SEMI JOIN',
  left_semi: 'LEFT SEMI JOIN',
  anti: 'LEFT ANTI JOIN',
  left_anti: 'LEFT ANTI JOIN',
};

export type JoinType = keyof typeof JOINS;

export type JoinCondition = Column | string | readonly string[];

export function checkJoin(on: JoinCondition | undefined, how: JoinType): void {
  if (!Object.hasOwn(JOINS, how))
    throw new TypeError(`"${how}" is not a join type; they are ${Object.keys(JOINS).join(', ')}`);
  if ((how === 'cross') !== (on === undefined))
    throw new TypeError('a cross join takes no condition, and any other needs one');
}

/** A join with no clauses of its own can be the left side of the next as it is. `taken` is that side, for the right. */
function joinSide(select: Select, taken: Select['sources'] = []): Select {
  const isPlainJoin = select.sources.length > 1 && !select.joinHint && !hasClauses(select);
  if (isPlainJoin && taken.length === 0) return select;
  const isNameTaken = taken.some(({ alias }) => alias === select.name);
  return nested({ ...select, name: isNameTaken ? undefined : select.name });
}

function conditionText(on: JoinCondition | undefined, sources: Select['sources']): string {
  if (on instanceof Column) return ` ON ${on.sql(scopeOf({ sources }))}`;
  return on ? ` USING (${[on].flat().map(quoteName).join(', ')})` : '';
}

export function joined(first: Select, second: Select, on: JoinCondition | undefined, how: JoinType): Select {
  const left = joinSide(first);
  const right = joinSide(second, left.sources);
  const sources = [...left.sources, ...right.sources];
  const from = `${left.from} ${JOINS[how]} ${right.from}${conditionText(on, sources)}`;
  const hints = [left, right].flatMap((side) =>
    side.joinHint ? [`${side.joinHint}(${hintName(side.sources[0].alias)})`] : [],
  );
  return { from, sources, frames: left.frames, joinHints: [left.joinHints, ...hints].filter(Boolean).join(', ') };
}
