// Seeded queries that are rich in correlation, outer joins and NULLs, and that each have exactly one right answer.
// Every relation has the int columns a, b and c, so that any can stand in for another.

export const TABLE_NAMES = ['t', 'u', 'v', 'w'];
const COLUMNS = ['a', 'b', 'c'];
const COMPARISONS = ['=', '=', '<>', '<', '<=', '>', '>='];

export class QueryGenerator {
  #state;
  #aliases = 0;
  #volatile;

  /** With `volatile`, queries also hold a volatile expression that is always 0. */
  constructor(seed, { volatile = false } = {}) {
    this.#volatile = volatile;
    this.#state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  below(count) {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * count);
  }

  chance = (percent) => this.below(100) < percent;
  pick = (choices) => choices[this.below(choices.length)];
  oneOf = (...makers) => this.pick(makers)();
  alias = () => `r${++this.#aliases}`;

  /** The rows of each table. Column a of t and u is never NULL, and w is tiny or empty. */
  tableRows() {
    const cell = (nullable) => (nullable && this.chance(25) ? null : this.below(4));
    return TABLE_NAMES.map((_, table) =>
      Array.from({ length: table === 3 ? this.below(2) : 3 + this.below(3) }, () =>
        COLUMNS.map((_, i) => cell(i > 0 || table > 1)),
      ),
    );
  }

  /** A scope has the aliases of this level and of those further out, the names of CTEs, and the nesting still allowed. */
  column({ own, outer }) {
    return `${this.pick(outer.length > 0 && (own.length === 0 || this.chance(20)) ? outer : own)}.${this.pick(COLUMNS)}`;
  }

  value(scope) {
    if (this.#volatile && this.chance(10)) return `(${this.column(scope)} + floor(random())::int)`;
    if (this.chance(65)) return this.column(scope);
    if (scope.depth > 0 && this.chance(40)) return this.scalarSubquery(scope);
    const column = this.column(scope);
    return this.oneOf(
      () => `${this.below(4)}`,
      () => `(${column} + ${this.value(scope)})`,
      () => `coalesce(${column}, ${this.value(scope)})`,
      () => `CASE WHEN ${this.test(scope)} THEN ${this.value(scope)} ELSE ${this.pick(['NULL', '1', column])} END`,
      () => `CASE WHEN ${column} <> 0 THEN 6 / ${column} END`,
    );
  }

  test(scope) {
    if (scope.depth > 0 && this.chance(30)) return this.subqueryTest(scope);
    return this.oneOf(
      () => `${this.column(scope)} ${this.pick(COMPARISONS)} ${this.below(4)}`,
      () => `${this.value(scope)} ${this.pick(COMPARISONS)} ${this.value(scope)}`,
      () => `${this.value(scope)} IS ${this.pick(['', 'NOT '])}NULL`,
      () => `(${this.test(scope)} ${this.pick(['OR', 'OR', 'AND'])} ${this.test(scope)})`,
      () =>
        this.oneOf(
          () => `NOT (${this.test(scope)})`,
          () => `(${this.test(scope)}) IS ${this.pick(['NULL', 'NOT TRUE', 'FALSE'])}`,
          () => `${this.value(scope)} IS ${this.pick(['', 'NOT '])}DISTINCT FROM ${this.column(scope)}`,
          () =>
            `${this.column(scope)} ${this.pick(['', 'NOT '])}IN (${this.below(4)}, ${this.pick(['2', '3', 'NULL'])})`,
          () => `${this.value(scope)} BETWEEN ${this.below(2)} AND ${this.column(scope)}`,
        ),
    );
  }

  inside = (scope) => ({ ...scope, own: [], outer: [...scope.outer, ...scope.own], depth: scope.depth - 1 });

  subqueryTest(scope) {
    const query = (width) =>
      this.query(this.chance(25) ? { ...this.inside(scope), outer: [] } : this.inside(scope), width);
    const flat = { ...scope, depth: this.chance(15) ? 1 : 0 };
    return this.oneOf(
      () => `${this.pick(['', 'NOT '])}EXISTS (${query(1)})`,
      () => `${this.value(flat)} ${this.pick(['', 'NOT '])}IN (${query(1)})`,
      () => `${this.column(scope)} ${this.pick(COMPARISONS)} ${this.scalarSubquery(scope)}`,
      () =>
        this.chance(70)
          ? `${this.value(flat)} ${this.pick(COMPARISONS)} ${this.pick(['ANY', 'ALL'])} (${query(1)})`
          : `(${this.column(scope)}, ${this.column(scope)}) ${this.pick(['', 'NOT '])}IN (${query(2)})`,
    );
  }

  scalarSubquery(scope) {
    const inner = this.inside(scope);
    // No rule can tell that w has one row at most.
    if (this.chance(20)) return `(SELECT a FROM w${this.chance(50) ? '' : ` WHERE b <> ${this.column(scope)}`})`;
    return this.chance(60) ? `(${this.totals(inner, 1)})` : `(${this.limited(this.select(inner, 1), 1, 1)})`;
  }

  /** It always reads a column of its own level, or it would belong to an outer query. */
  aggregate(scope) {
    const own = this.column({ ...scope, outer: [] });
    const arg = this.chance(75) ? own : `${own} + ${this.value(scope)}`;
    const name = this.pick(['count', 'count', 'sum', 'min', 'max', 'avg']);
    const call = this.chance(20) ? 'count(*)' : `${name}(${this.chance(25) ? 'DISTINCT ' : ''}${arg})`;
    const filter = this.chance(15) ? ` FILTER (WHERE ${this.column({ ...scope, outer: [] })} > ${this.below(3)})` : '';
    const result = `(${call}${filter})::int`;
    return this.pick([result, result, result, `coalesce(${result}, 1)`, `${result} + 1`]);
  }

  relation(scope, siblings) {
    const alias = this.alias();
    if (scope.depth <= 0 || this.chance(70))
      return [alias, `${this.pick([...TABLE_NAMES, 't', 'u', 'v', ...scope.ctes])} ${alias}`];
    if (this.chance(10))
      return [alias, `(SELECT i::int, i::int % 2, 1 FROM generate_series(0, 2) i) ${alias} (a, b, c)`];
    if (this.chance(10)) return [alias, `(VALUES (1, 2, NULL), (${this.below(3)}, NULL, 0)) ${alias} (a, b, c)`];
    const lateral = siblings.length > 0 && this.chance(60);
    const query = this.query(this.inside({ ...scope, own: lateral ? siblings : [] }), 3);
    return [alias, `${lateral ? 'LATERAL ' : ''}(${query}) ${alias} (a, b, c)`];
  }

  link = (a, b, operators) =>
    `${this.pick(a)}.${this.pick(COLUMNS)}${this.chance(8) ? ' + 1' : ''} ${this.pick(operators)} ${this.pick(b)}.${this.pick(COLUMNS)}`;

  /** FROM and WHERE, and the scope that they open. */
  source(around) {
    const [first, start] = this.relation(around, []);
    const own = [first];
    let from = start;
    for (let more = this.pick(around.outer.length > 0 ? [0, 0, 0, 1] : [0, 1, 1, 2]); more > 0; more--) {
      const type = this.pick(['INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
      const [alias, text] = this.relation(around, type === 'INNER' || type === 'LEFT' ? own : []);
      const tests = [this.link(own, [alias], type === 'FULL' || this.chance(80) ? ['='] : COMPARISONS)];
      own.push(alias);
      if (this.chance(35)) tests.push(this.test({ ...around, own }));
      from += ` ${type} JOIN ${text} ON ${text.startsWith('LATERAL') && this.chance(50) ? 'true' : tests.join(' AND ')}`;
    }
    const scope = { ...around, own };
    const tests = [];
    if (around.outer.length > 0 && this.chance(75))
      tests.push(this.link(own, around.outer, this.chance(65) ? ['='] : COMPARISONS));
    while (this.chance(tests.length > 0 ? 30 : 65)) tests.push(this.test(scope));
    return [scope, `FROM ${from}${tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : ''}`];
  }

  list = (width, make) => Array.from({ length: width }, (_, i) => make(i)).join(', ');

  select(around, width) {
    const [scope, source] = this.source(around);
    return `SELECT ${this.chance(15) ? 'DISTINCT ' : ''}${this.list(width, () => this.value(scope))} ${source}`;
  }

  having = (scope) =>
    this.chance(20) ? ` HAVING ${this.aggregate(scope)} ${this.pick(COMPARISONS)} ${this.below(3)}` : '';

  totals(around, width) {
    const [scope, source] = this.source(around);
    return `SELECT ${this.list(width, () => this.aggregate(scope))} ${source}${this.having(scope)}`;
  }

  grouped(around, width) {
    const [scope, source] = this.source(around);
    const key = this.column({ ...scope, outer: [] });
    const items = this.list(width, (i) => (this.chance(i === 0 ? 70 : 10) ? key : this.aggregate(scope)));
    const groups = this.chance(75) ? key : `ROLLUP (${key}, ${this.column({ ...scope, outer: [] })})`;
    return `SELECT ${items} ${source} GROUP BY ${groups}${this.having(scope)}`;
  }

  firstOfEach(around, width) {
    const [scope, source] = this.source(around);
    const items = this.list(width, (i) => `${this.column(scope)} + ${i} AS c${i}`);
    return `SELECT DISTINCT ON (c0) ${items} ${source} ORDER BY ${this.list(width, (i) => `c${i}`)}`;
  }

  /** It orders by every column, so that ties are between equal rows. */
  limited(query, width, count) {
    const keys = this.list(width, (i) => `${i + 1}${this.pick(['', ' DESC', ' NULLS FIRST'])}`);
    return `${query} ORDER BY ${keys} LIMIT ${count}${this.chance(25) ? ' OFFSET 1' : ''}`;
  }

  withCte(scope, width) {
    const name = this.alias();
    const body = this.query({ ...scope, depth: scope.depth - 1 }, 3);
    const query = this.select({ ...scope, ctes: [...scope.ctes, ...Array(6).fill(name)] }, width);
    return `WITH ${name} (a, b, c) AS ${this.chance(25) ? 'MATERIALIZED ' : ''}(${body}) ${query}`;
  }

  query(scope, width) {
    if (this.chance(45)) return this.select(scope, width);
    if (scope.depth > 0 && this.chance(20)) return this.withCte(scope, width);
    if (scope.outer.length > 0 && this.chance(8)) return `SELECT ${this.list(width, () => this.value(scope))}`;
    const operator = this.pick(['UNION', 'UNION ALL', 'UNION ALL', 'EXCEPT', 'INTERSECT']);
    const branch = () => `(${this.select({ ...scope, depth: scope.depth - 1 }, width)})`;
    return this.oneOf(
      () => this.totals(scope, width),
      () => (this.chance(75) ? this.grouped(scope, width) : this.firstOfEach(scope, width)),
      () => this.limited(this.select(scope, width), width, 1 + this.below(3)),
      () => `${branch()} ${operator} ${branch()}`,
    );
  }

  /** A whole query, of a size that nested loops can run. */
  statement() {
    for (;;) {
      this.#aliases = 0;
      const sql = this.query({ own: [], outer: [], ctes: [], depth: this.pick([1, 2, 2, 3]) }, 3);
      if (this.#aliases <= 9) return sql;
    }
  }
}
