// The tables that queries read. They all have the same columns, and differ in size and layout.
import { quote, randomValue, STORED_TYPES, TYPES } from './types.js';

export const TABLE_SIZES = { large: 70, medium: 16, small: 8, tiny: 3, empty: 0 };

const TYPED_COLUMNS = STORED_TYPES.flatMap((type) => ['a', 'b'].map((letter) => ({ name: `${type}_${letter}`, type })));

/** `id` is unique, and `k` has few values. */
export const COLUMNS = [{ name: 'id', type: 'int4' }, { name: 'k', type: 'int4' }, ...TYPED_COLUMNS];

const DEFINITIONS = COLUMNS.map(({ name, type }) => `${name} ${TYPES[type].sql}${name === 'id' ? ' NOT NULL' : ''}`);

function randomRow(random, id) {
  const cells = TYPED_COLUMNS.map(({ type }) => quote(randomValue(random, type)));
  return `(${id}, ${random.pick([0, 1, 2, 3, 'NULL'])}, ${cells.join(', ')})`;
}

const PARTITION_COLUMNS = ['k', 'bool_a', 'int8_a', 'date_a', 'varchar_a', 'dec9_a'];
const BUCKET_COLUMNS = ['k', 'int4_a', 'int8_a', 'text_a', 'date_a', 'dec18_a'];

/** More rows than one batch holds: each joins some columns of one row of `large` to the rest of another. */
const HUGE_TABLE = `CREATE TABLE huge AS SELECT (a.id * 70 + b.id)::int AS id, a.k, ${TYPED_COLUMNS.map(
  ({ name }, i) => `${i % 3 ? 'a' : 'b'}.${name}`,
).join(', ')} FROM large a, large b`;

/** Each is { sql, postgres }: PostgreSQL is spared the layouts, which must not change any answer. */
export function tableStatements(random) {
  const both = (sql) => ({ sql, postgres: sql });
  const buckets = ` CLUSTERED BY (${random.pick(BUCKET_COLUMNS)}) INTO 2 BUCKETS`;
  const tables = Object.entries(TABLE_SIZES).flatMap(([table, size]) => {
    const rows = Array.from({ length: size }, (_, i) => randomRow(random, i + 1));
    const cut = random.below(size);
    const parts = [rows.slice(0, cut), rows.slice(cut)].filter((part) => part.length > 0);
    const create = `CREATE TABLE ${table} (${DEFINITIONS.join(', ')})`;
    const layout = random.pick(['', '', buckets, ` PARTITIONED BY (${random.pick(PARTITION_COLUMNS)})`]);
    const upkeep = random.pick([[], [], [{ sql: `CACHE TABLE ${table}` }], [{ sql: `ANALYZE ${table}` }]]);
    return [
      both(`DROP TABLE IF EXISTS ${table}`),
      { sql: create + layout, postgres: create },
      ...parts.map((part) =>
        both(`INSERT INTO ${table} (${COLUMNS.map(({ name }) => name)}) VALUES ${part.join(', ')}`),
      ),
      ...upkeep,
    ];
  });
  return [...tables, both('DROP TABLE IF EXISTS huge'), both(HUGE_TABLE)];
}
