// FROM and WHERE. A relation is { sql, scope }. The subclass supplies `query` and `select`, for the queries within.
import { aggregate, direction } from './aggregates.js';
import { Expressions } from './expressions.js';
import { SET_RETURNING_FORMS } from './forms.js';
import { COLUMNS } from './tables.js';
import { canonical, STORED_TYPES, WITH_ORDER } from './types.js';

/** Types that can be compared with, or united with, the others of their group. */
const KIN = [
  ['int2', 'int4', 'int8', 'dec9', 'dec18', 'dec30'],
  ['int2', 'int4', 'float8'],
  ['text', 'varchar'],
  ['date', 'timestamp', 'timestamptz'],
];
const JOINED_TABLES = ['medium', 'medium', 'medium', 'small', 'small', 'small', 'small', 'tiny', 'tiny', 'empty'];

export class Sources {
  #aliases = 0;
  /** Read first, in place of random ones. */
  nextTables = [];

  constructor(random) {
    this.random = random;
    this.expressions = new Expressions(random);
  }

  alias = () => `r${++this.#aliases}`;

  kinOf(type) {
    const groups = KIN.filter((group) => group.includes(type));
    return groups.length > 0 && this.random.chance(30) ? this.random.pick(this.random.pick(groups)) : type;
  }

  table(name = this.nextTables.pop() ?? this.random.pick(JOINED_TABLES)) {
    const alias = this.alias();
    const scope = COLUMNS.map((column) => ({ sql: `${alias}.${column.name}`, type: column.type }));
    return { sql: `${name} ${alias}`, scope, alias };
  }

  named({ sql, outputs }) {
    const alias = this.alias();
    return { sql: `(${sql}) ${alias}`, scope: outputs.map(({ type }, i) => ({ sql: `${alias}.c${i}`, type })) };
  }

  values(outer) {
    const { random, expressions } = this;
    const types = random.several(2, 4, () => random.pick(STORED_TYPES));
    const rows = random.several(1, 4, () => `(${types.map((type) => expressions.sql(type, outer, random.below(2)))})`);
    const alias = this.alias();
    const scope = types.map((type, i) => ({ sql: `${alias}.c${i}`, type }));
    return { sql: `(VALUES ${rows}) ${alias}(${types.map((_, i) => `c${i}`)})`, scope };
  }

  relation(depth, outer) {
    if (depth > 0 && this.random.chance(30)) return this.named(this.query(depth - 1, outer));
    return this.nextTables.length === 0 && this.random.chance(5) ? this.values(outer) : this.table();
  }

  /** Mostly an equality between the two sides. */
  link(left, right) {
    const { random, expressions } = this;
    const keys = [left, right].map((side) => side.find(({ sql }) => sql.endsWith('.k')));
    if (keys.every(Boolean) && random.chance(30)) return `${keys[0].sql} = ${keys[1].sql}`;
    const { sql, type } = expressions.any(right, random.chance(20) ? 1 : 0, WITH_ORDER);
    const operator = random.chance(75) ? '=' : random.pick(['<', '>=', '<>', 'IS NOT DISTINCT FROM']);
    return `${expressions.leaf(this.kinOf(type), left)} ${operator} ${sql}`;
  }

  join(left, depth, outer) {
    const { random, expressions } = this;
    if (random.chance(8)) return this.lateralFunction(left);
    const isLateral = depth > 0 && random.chance(12);
    const right = isLateral ? this.named(this.query(depth - 1, left.scope)) : this.relation(depth, outer);
    const scope = [...left.scope, ...right.scope];
    const kind = random.pick(isLateral ? ['INNER', 'LEFT'] : ['INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
    // PostgreSQL takes a FULL JOIN only on an equality.
    const column = random.pick(right.scope.filter(({ type }) => type !== 'json'));
    const partner = left.scope.find(({ type }) => type === column?.type);
    const more = random.sometimes(
      35,
      () => ` ${kind === 'FULL' || random.chance(80) ? 'AND' : 'OR'} ${expressions.sql('bool', scope, 1)}`,
    );
    const head = `${left.sql} ${kind === 'FULL' && !partner ? 'LEFT' : kind} JOIN ${isLateral ? 'LATERAL ' : ''}${right.sql}`;
    const link = kind === 'FULL' && partner ? `${partner.sql} = ${column.sql}` : this.link(left.scope, right.scope);
    return { sql: `${head} ON ${isLateral && random.chance(60) ? 'true' : link + more}`, scope };
  }

  setReturningCall(scope) {
    const type = this.random.pick(Object.keys(SET_RETURNING_FORMS));
    return { sql: this.expressions.fill(SET_RETURNING_FORMS[type], type, scope, 1), type };
  }

  lateralFunction(left) {
    const { sql, type } = this.setReturningCall(left.scope);
    const alias = this.alias();
    const call = `LATERAL ${sql} WITH ORDINALITY ${alias}(item, n)`;
    const scope = [...left.scope, { sql: `${alias}.item`, type }, { sql: `${alias}.n`, type: 'int8' }];
    return { sql: `${left.sql} ${this.random.pick([`CROSS JOIN ${call}`, `LEFT JOIN ${call} ON true`])}`, scope };
  }

  subqueryTest(scope, depth) {
    const { random, expressions } = this;
    if (random.chance(35)) return `${random.pick(['', 'NOT '])}EXISTS (${this.query(depth, scope).sql})`;
    if (random.chance(25)) {
      const { sql, type } = this.scalarSubquery(scope, depth);
      return WITH_ORDER.includes(type)
        ? `${expressions.leaf(type, scope)} ${random.pick(['=', '<', '>='])} ${sql}`
        : `${sql} IS NULL`;
    }
    const items = random.several(1, random.chance(20) ? 2 : 1, () => expressions.any(scope, 0, WITH_ORDER));
    const inner = this.select(depth, random.chance(50) ? scope : [], {
      types: items.map(({ type }) => this.kinOf(type)),
    });
    const quantified = items.length > 1 ? [] : ['< ANY', '>= ALL', '<> ANY', '= ALL'];
    return `(${items.map(({ sql }) => sql)}) ${random.pick(['IN', 'IN', 'NOT IN', 'NOT IN', ...quantified])} (${inner.sql})`;
  }

  scalarSubquery(outer, depth) {
    const { random, expressions } = this;
    const source = this.source(depth, random.chance(75) ? outer : []);
    if (random.chance(30)) {
      const { sql, type } = canonical(expressions.any(source.scope, 1, WITH_ORDER));
      return { sql: `(SELECT ${sql} ${source.sql} ORDER BY 1${direction(random)} LIMIT 1)`, type };
    }
    if (random.chance(15)) {
      const [itemType, type] = random.pick([
        ['int4', 'ints'],
        ['text', 'texts'],
      ]);
      return {
        sql: `ARRAY(SELECT ${expressions.sql(itemType, source.scope, 1)} ${source.sql} ORDER BY 1${direction(random)})`,
        type,
      };
    }
    const { sql, type } = aggregate(expressions, source.scope);
    return { sql: `(SELECT ${sql} ${source.sql})`, type };
  }

  /** FROM and WHERE. */
  source(depth, outer) {
    const { random, expressions } = this;
    let from = this.relation(depth, outer);
    for (let joins = 0; joins < depth && random.chance(45); joins++) from = this.join(from, depth - 1, outer);
    const conditions = [
      random.sometimes(outer.length > 0 ? 75 : 0, () => this.link(outer, from.scope)),
      random.sometimes(35, () => expressions.sql('bool', [...from.scope, ...(random.chance(30) ? outer : [])], 2)),
      random.sometimes(depth > 0 ? 22 : 0, () => this.subqueryTest([...from.scope, ...outer], depth - 1)),
    ].filter(Boolean);
    const where = conditions.length > 0 ? ` WHERE ${conditions.join(random.chance(80) ? ' AND ' : ' OR ')}` : '';
    return { sql: `FROM ${from.sql}${where}`, scope: from.scope };
  }
}
