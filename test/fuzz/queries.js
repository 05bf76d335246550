// Whole queries, each with one right answer. A query is { sql, outputs }.
import { aggregate, direction, inexactAggregate, windowCall } from './aggregates.js';
import { projection } from './projections.js';
import { Sources } from './sources.js';
import { canonical, TYPE_NAMES, WITH_EQUALITY, WITH_ORDER } from './types.js';

const selectList = (outputs) => outputs.map(({ sql }, i) => `${sql} AS c${i}`).join(', ');

class Queries extends Sources {
  select(depth, outer, { types }) {
    const { random, expressions } = this;
    const { sql, scope } = this.source(depth, outer);
    const outputs =
      types?.map((type) => expressions.of(type, scope, random.below(2))) ??
      random.several(2, 4, () => expressions.any(scope, random.below(2), TYPE_NAMES));
    if (!types && depth > 0 && random.chance(25)) {
      outputs.push(
        random.chance(65)
          ? this.scalarSubquery(scope, depth - 1)
          : { sql: `(${this.subqueryTest(scope, depth - 1)})`, type: 'bool' },
      );
    }
    if (!types && random.chance(6)) outputs.push(...random.several(1, 2, () => this.setReturningCall(scope)));
    return { sql: `SELECT ${selectList(outputs)} ${sql}`, outputs };
  }

  grouped(depth, outer, { isOutermost }) {
    const { random, expressions } = this;
    const { sql, scope } = this.source(depth, outer);
    const columns = scope.filter(({ type }) => type !== 'json');
    const candidates = random.several(0, 3, () =>
      random.chance(75) ? random.pick(columns) : expressions.any(scope, 1, WITH_EQUALITY),
    );
    // A key must read a column, and be there once.
    const keys = candidates.filter(
      (key, i) => /r\d+\./.test(key?.sql) && candidates.findIndex((other) => other?.sql === key.sql) === i,
    );
    const list = keys.map((key) => key.sql);
    const hasSets = keys.length > 0 && random.chance(30);
    const sets = () =>
      random.pick([
        `ROLLUP (${list})`,
        `CUBE (${list})`,
        `GROUPING SETS ((${list}), (${list[0]}), (${list.at(-1)}), ())`,
      ]);
    const outputs = [...keys.map(canonical), ...random.several(1, 3, () => aggregate(expressions, scope))];
    if (hasSets) outputs.push({ sql: `grouping(${list})`, type: 'int4' });
    if (isOutermost && random.chance(30)) outputs.push(inexactAggregate(expressions, scope));
    const having = random.sometimes(
      20,
      () =>
        ` HAVING ${expressions.sql(
          'bool',
          outputs.filter(({ inexact }) => !inexact),
          1,
        )}`,
    );
    const groupBy = keys.length > 0 ? ` GROUP BY ${hasSets ? sets() : list}` : '';
    return { sql: `SELECT ${selectList(outputs)} ${sql}${groupBy}${having}`, outputs };
  }

  /** A relation with an `id` that no two rows share. */
  numberedRows(depth) {
    const left = this.table(depth > 1 && this.random.chance(40) ? 'large' : undefined);
    if (depth === 0 || this.random.chance(75)) return { ...left, id: { sql: `${left.alias}.id`, type: 'int4' } };
    const right = this.table('small');
    return {
      sql: `${left.sql} LEFT JOIN ${right.sql} ON ${this.link(left.scope, right.scope)}`,
      scope: [...left.scope, ...right.scope],
      id: { sql: `(${left.alias}.id * 10 + coalesce(${right.alias}.id, 0))`, type: 'int4' },
    };
  }

  windowed(depth, outer, { isOutermost }) {
    const { random, expressions } = this;
    const { sql, scope, id } = this.numberedRows(depth);
    const outputs = [id, ...random.several(1, 3, () => windowCall(expressions, scope, id.sql))];
    if (isOutermost && random.chance(25)) {
      outputs.push(
        inexactAggregate(expressions, scope, ` OVER (ORDER BY ${id.sql} ROWS ${random.below(4)} PRECEDING)`),
      );
    }
    const where =
      outer.length > 0
        ? ` WHERE ${this.link(outer, scope)}`
        : random.sometimes(20, () => ` WHERE ${expressions.sql('bool', scope, 1)}`);
    return { sql: `SELECT ${selectList(outputs)} FROM ${sql}${where}`, outputs };
  }

  /** The first rows of each group, by a filter on their rank. */
  ranked(depth, outer) {
    const { random, expressions } = this;
    const { sql, scope } = this.source(depth, outer);
    const [group, key] = [0, 1].map(() => canonical(expressions.any(scope, 0, WITH_ORDER)));
    const name = random.pick(['row_number', 'rank', 'dense_rank']);
    const rank = {
      sql: `${name}() OVER (PARTITION BY ${group.sql} ORDER BY ${key.sql}${direction(random)})`,
      type: 'int8',
    };
    const inner = this.named({ sql: `SELECT ${selectList([rank, group, key])} ${sql}`, outputs: [rank, group, key] });
    const test = `c0 ${random.pick(['<=', '<', '=', '>'])} ${random.between(1, 3)}`;
    const more = random.sometimes(30, () => ` AND ${expressions.sql('bool', inner.scope, 1)}`);
    return { sql: `SELECT ${selectList(inner.scope)} FROM ${inner.sql} WHERE ${test}${more}`, outputs: inner.scope };
  }

  /** Reads a query whose rows may stand for equal ones. */
  canonicalRows(query) {
    const { sql, scope } = this.named(query);
    return { sql: `SELECT ${selectList(scope.map(canonical))} FROM ${sql}`, outputs: scope };
  }

  setOperation(depth, outer, { isOutermost }) {
    const { random } = this;
    const types = random.several(1, 2, () => random.pick(WITH_EQUALITY));
    const otherTypes = isOutermost ? types.map((type) => this.kinOf(type)) : types;
    if ([...types, ...otherTypes].some((type) => /^dec|numeric/.test(type))) this.expressions.mixesScales = true;
    const operator = () => random.pick(['UNION', 'UNION', 'INTERSECT', 'EXCEPT']) + random.pick(['', ' ALL']);
    const branch = (branchTypes) => `(${this.select(Math.max(depth - 1, 0), outer, { types: branchTypes }).sql})`;
    const sql = `${branch(types)} ${operator()} ${branch(otherTypes)}${random.sometimes(25, () => ` ${operator()} ${branch(types)}`)}`;
    return this.canonicalRows({
      sql,
      outputs: types.map((type, i) => ({ type: otherTypes[i] === 'float8' ? 'float8' : type })),
    });
  }

  distinct(depth, outer) {
    const { sql, outputs } = this.select(depth, outer, {
      types: this.random.several(1, 3, () => this.random.pick(WITH_EQUALITY)),
    });
    return this.canonicalRows({ sql: sql.replace('SELECT', 'SELECT DISTINCT'), outputs });
  }

  /** Sorted by every column, so that ties are between rows that look the same. */
  sorted(depth, outer) {
    const { random, expressions } = this;
    const { sql, scope } = depth > 1 && random.chance(25) ? this.wholeTable('large') : this.source(depth, outer);
    const outputs = random.several(1, 4, () => canonical(expressions.any(scope, random.below(2), WITH_ORDER)));
    const order = outputs.map((_, i) => `${i + 1}${direction(random)}`);
    const distinct = random.sometimes(15, () => 'DISTINCT ON (1) ');
    const count = random.pick([0, 1, 1, 2, 3, 5, 10]);
    const cut = random.chance(15) ? ` FETCH FIRST ${count} ROWS WITH TIES` : ` LIMIT ${count}`;
    const limit = random.sometimes(25, () => ` OFFSET ${random.below(4)}`) + random.sometimes(70, () => cut);
    return {
      sql: `SELECT ${distinct}${selectList(outputs)} ${sql} ORDER BY ${order}${limit}`,
      outputs,
      isOrdered: true,
    };
  }

  wholeTable(name) {
    const { sql, scope } = this.table(name);
    return { sql: `FROM ${sql}`, scope };
  }

  /** A WITH query that is read twice. */
  shared(depth, outer) {
    const { random } = this;
    const inner = this.query(Math.max(depth - 1, 0), outer);
    const name = this.alias();
    const [left, right] = [0, 1].map(() => this.named({ sql: `TABLE ${name}`, outputs: inner.outputs }));
    const outputs = [...left.scope, random.pick(right.scope)];
    const head = `WITH ${name} AS ${random.pick(['', 'MATERIALIZED ', 'NOT MATERIALIZED '])}(${inner.sql})`;
    return {
      sql: `${head} SELECT ${selectList(outputs)} FROM ${left.sql} LEFT JOIN ${right.sql} ON ${this.link(left.scope, right.scope)}`,
      outputs,
    };
  }

  /** Aggregates of one table under several filters. */
  totals() {
    const { random, expressions } = this;
    const { sql, scope } = this.table();
    const outputs = random.several(2, 4, () => {
      const call = aggregate(expressions, scope);
      return { ...call, sql: `(SELECT ${call.sql} FROM ${sql} WHERE ${expressions.sql('bool', scope, 1)})` };
    });
    return { sql: `SELECT ${selectList(outputs)}`, outputs };
  }

  recursive() {
    const { random, expressions } = this;
    const name = this.alias();
    const type = random.pick(['bool', 'int4', 'int8', 'text', 'date', 'ints', 'uuid', 'timestamptz']);
    const [first, next] = [this.table('tiny'), this.table('small')];
    const outputs = ['int4', 'int4', type].map((columnType, i) => ({ sql: `${name}.c${i}`, type: columnType }));
    const seed = `SELECT 0, ${first.alias}.id, ${expressions.leaf(type, first.scope)} FROM ${first.sql}`;
    const value = expressions.sql(type, [...next.scope, ...outputs, ...outputs], 1);
    const step = `SELECT c0 + 1, ${next.alias}.id, ${value} FROM ${name} JOIN ${next.sql} ON ${next.alias}.k = c1 % 4 WHERE c0 < ${random.between(1, 3)}`;
    return {
      sql: `WITH RECURSIVE ${name}(c0, c1, c2) AS (${seed} UNION ${random.pick(['', 'ALL '])}${step}) SELECT * FROM ${name}`,
      outputs,
    };
  }

  query(depth, outer, isOutermost = false) {
    const shapes = ['select', 'select', 'select', 'select', 'grouped', 'grouped', 'grouped', 'windowed', 'windowed'];
    const rare = isOutermost ? this.random.pick(['shared', 'shared', 'recursive', 'guarded', 'totals']) : 'select';
    const shape = this.random.pick([
      ...shapes,
      'setOperation',
      'distinct',
      'sorted',
      'sorted',
      'joinUsing',
      'ranked',
      rare,
    ]);
    return { shape, ...this[shape](depth, outer, { isOutermost }) };
  }

  hugeJoin() {
    const { random, expressions } = this;
    const sides = [this.table('huge'), this.table(random.pick(['small', 'tiny']))];
    const [left, right] = random.chance(50) ? sides : sides.toReversed();
    const scope = [...left.scope, ...right.scope];
    const at = random.pick([...left.scope.keys()].filter((i) => left.scope[i].type !== 'json'));
    const more = random.sometimes(30, () => ` AND ${expressions.sql('bool', scope, 1)}`);
    const join = `${random.pick(['INNER', 'LEFT', 'RIGHT', 'FULL'])} JOIN ${right.sql} ON ${left.scope[at].sql} = ${right.scope[at].sql}${more}`;
    const outputs = [
      ...sides.map(({ alias }) => ({ sql: `sum(${alias}.id)`, type: 'int8' })),
      aggregate(expressions, scope),
    ];
    return { sql: `SELECT ${selectList(outputs)} FROM ${left.sql} ${join}`, outputs };
  }

  /** A plain query over several batches. */
  overHugeTable() {
    if (this.random.chance(25)) return { ...this.hugeJoin(), shape: 'several batches' };
    this.nextTables.push('huge');
    const shape = this.random.pick(['select', 'grouped', 'grouped', 'windowed', 'sorted', 'distinct', 'setOperation']);
    return { ...this[shape](0, [], { isOutermost: true }), shape: 'several batches' };
  }

  joinUsing() {
    const { random, expressions } = this;
    const types = random.several(1, 2, () => random.pick(WITH_EQUALITY));
    if (types.includes('numeric')) expressions.mixesScales = true;
    const [left, right] = [0, 1].map(() => this.named(this.canonicalRows(this.select(0, [], { types }))));
    const outputs = [...types.map((type, i) => ({ sql: `c${i}`, type })), ...left.scope, ...right.scope];
    const kind = random.pick(['INNER', 'LEFT', 'RIGHT', 'FULL']);
    const join = random.chance(30)
      ? `NATURAL ${kind} JOIN ${right.sql}`
      : `${kind} JOIN ${right.sql} USING (${types.map((_, i) => `c${i}`)})`;
    const where = random.sometimes(40, () => ` WHERE ${expressions.sql('bool', outputs, 1)}`);
    return { sql: `SELECT ${selectList(outputs)} FROM ${left.sql} ${join}${where}`, outputs };
  }

  /** The last select list may fail, but only on a row that joins and filters have kept. */
  guarded(depth) {
    const { random, expressions } = this;
    const { sql, scope } = this.source(depth, []);
    const column = random.pick(scope.filter(({ type }) => /^int\d/.test(type)))?.sql ?? '(2)';
    const kept = this.named({
      sql: `SELECT ${column} AS c0, ${expressions.sql('text', scope, 1)} AS c1 ${sql}`,
      outputs: [{ type: 'int8' }, { type: 'text' }],
    });
    const [number, text] = kept.scope;
    const outputs = [{ sql: `100 / ${number.sql}`, type: 'int8' }, text];
    return {
      sql: `SELECT ${selectList(outputs)} FROM ${kept.sql}${random.sometimes(80, () => ` WHERE ${number.sql} <> 0`)}`,
      outputs,
    };
  }
}

/** Beside `sql` and `outputs`: `shape`, `isOrdered`, `mixesScales`, the expressions in it as `parts`, and a projection's `table` and `ids`. */
export function randomQuery(random) {
  const queries = new Queries(random);
  const relational = () =>
    random.chance(2) ? queries.overHugeTable() : queries.query(random.pick([1, 1, 2, 2]), [], true);
  const query = random.chance(40) ? projection(queries) : relational();
  return { ...query, parts: queries.expressions.made, mixesScales: queries.expressions.mixesScales };
}
