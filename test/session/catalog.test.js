import Sqlite from 'better-sqlite3';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Catalog } from '../../dist/catalog/catalog.js';
import { numberColumns, relationNamed } from '../../dist/catalog/state.js';
import { Transaction } from '../../dist/catalog/changes/transaction.js';
import { Metastore } from '../../dist/metastore/metastore.js';
import { temporaryFolders } from './support.js';

const SAMPLES = [
  [{ kind: 'boolean' }, false, true],
  [{ kind: 'int4' }, -(2 ** 31), 7],
  [{ kind: 'int8' }, -(2n ** 63n), 2n ** 63n - 1n],
  [{ kind: 'float8' }, -0, NaN],
  [{ kind: 'float4' }, -Infinity, Math.fround(0.1)],
  [{ kind: 'numeric', precision: 38, scale: 16, flexible: true }, -1n, 10n ** 38n - 1n],
  [{ kind: 'varchar', length: 9 }, '', '불티 "\u{1F525}'],
  [{ kind: 'bytea' }, new Uint8Array(), new Uint8Array([0, 255])],
  [{ kind: 'date' }, -1, 2 ** 31 - 1],
  [{ kind: 'timestamptz' }, -1n, 1_700_000_000_000_001n],
  [{ kind: 'interval' }, { months: -1, days: 2, micros: -3n }, { months: 1, days: 0, micros: 0n }],
  [{ kind: 'time' }, 0n, 86_400_000_000n],
  [{ kind: 'jsonb' }, '"a"', '{"b": 1.50}'],
  [
    { kind: 'map', key: { kind: 'text' }, value: { kind: 'array', element: { kind: 'int8' } } },
    [],
    [['k', [1n, null]]],
  ],
];

describe('the catalog', () => {
  const newFolder = temporaryFolders();
  let folder, metastore, catalog;

  function open() {
    metastore = Metastore.open(join(folder, 'metastore.db'));
    catalog = new Catalog(metastore, folder);
  }
  beforeEach(() => {
    folder = newFolder();
    open();
  });
  afterEach(() => metastore.close());

  const entry = (name, schema = 'public') => ({
    oid: catalog.newOid(),
    ...{ schema, name, createdAt: 1, owner: 10 },
    columns: numberColumns(SAMPLES.map(([type], i) => ({ name: `c${i}`, type, notNull: i === 1 }))),
  });
  const newTable = (name, schema) => ({
    ...entry(name, schema),
    ...{ kind: 'managed', format: 'parquet', options: { compression: 'zstd' }, files: [], analysis: [] },
    layout: { partitionBy: [6, 2], bucketing: { columns: [1], sortBy: [3, 1], count: 4 } },
  });
  const newView = (name, ...sources) => ({
    ...entry(name),
    ...{ kind: 'view', sql: `SELECT '${name}'`, bindings: { sources: [] }, dependsOn: sources.map(({ oid }) => oid) },
  });
  const newFile = (name) => ({
    ...{
      path: join(folder, 'warehouse', name),
      size: 10,
      modified: 0,
      partitionValues: [null, 5n],
      bucket: 0,
      position: 0,
    },
    rowGroups: [{ rows: 3, bytes: 8, columns: SAMPLES.map(([, min, max]) => ({ min, max, nulls: 1 })) }],
  });
  const createSchema = (name) => ({ kind: 'createSchema', schema: { oid: catalog.newOid(), name, owner: 10 } });
  const alter = (relation, patch) => ({ kind: 'alterRelation', relation, patch });
  const create = (relation) => ({ kind: 'createRelation', relation });
  const drop = (relation) => ({ kind: 'dropRelation', relation });
  const append = (table, name) => ({
    ...{ kind: 'changeRows', table, operation: 'INSERT', rows: 3, user: 'bulti' },
    added: { files: [newFile(name)], batches: [] },
    removed: { files: [], batches: [] },
  });
  const fileCount = (state) => relationNamed(state, 'public', 't').files.length;

  function begin(changes = [], isolation = 'read committed') {
    const transaction = new Transaction(catalog);
    transaction.startStatement(isolation);
    transaction.noteQuery([]);
    changes.forEach((change) => transaction.apply(change));
    return transaction;
  }
  function commit(...changes) {
    const transaction = begin(changes);
    transaction.commit();
    transaction.close();
  }

  it('reads back all that it stored, and never reuses an OID', () => {
    const table = newTable('t', 'Odd "name"');
    const external = { ...newTable('e'), kind: 'external', location: '/data/*.parquet' };
    delete external.files;
    const view = newView('v', table);
    const gone = newTable('gone');
    commit(createSchema(table.schema), create(table), create(external));
    commit(append(table, 'a'), append(table, 'b'), create(view), create(gone), append(gone, 'c'));
    commit({ kind: 'analyze', table, analysis: [{ columnId: 2, rows: 6, distinct: 4, nulls: 0 }] }, drop(gone));
    commit(alter(view, { sql: 'SELECT 2', dependsOn: [external.oid] }));
    const { state } = catalog;
    metastore.close();
    open();
    const stored = ({ relations, ...rest }) => ({
      ...rest,
      relations: [...relations.values()].map((relation) => ({ ...relation, held: undefined, revision: undefined })),
    });
    assert.deepEqual(stored(catalog.state), stored(state));
    assert.ok(catalog.newOid() > gone.oid);
  });

  it('lets concurrent appends both commit, each as a snapshot', () => {
    const table = newTable('t');
    commit(create(table));
    const both = [begin([append(table, 'a')]), begin([append(table, 'b')])];
    assert.equal(fileCount(catalog.state), 0);
    both.forEach((transaction) => transaction.commit());
    assert.equal(fileCount(catalog.state), 2);
    const db = new Sqlite(join(folder, 'metastore.db'));
    const stored = db.prepare('SELECT added_in, path FROM files JOIN snapshots ON version = added_in').raw().all();
    db.close();
    assert.deepEqual(stored.flat(), [1, 'warehouse/a', 2, 'warehouse/b']);
  });

  const CONFLICTS = {
    'an append to a dropped table': ['40001', ({ t }) => [drop(t), append(t, 'a')]],
    'two drops': ['40001', ({ t }) => [drop(t), drop(t)]],
    'one name twice': ['42P07', () => [create(newTable('n')), create(newTable('n'))]],
    'a view on a dropped table': ['40001', ({ t }) => [drop(t), create(newView('w', t))]],
    'a drop under a new view': ['40001', ({ t }) => [create(newView('w', t)), drop(t)]],
    'a table in a dropped schema': [
      '40001',
      ({ schema }) => [{ kind: 'dropSchema', schema }, create(newTable('n', 's'))],
    ],
    'a drop of a schema in use': [
      '40001',
      ({ schema }) => [create(newTable('n', 's')), { kind: 'dropSchema', schema }],
    ],
    'two replacements': ['40001', ({ v }) => [1, 2].map((n) => alter(v, { sql: `SELECT -${n}` }))],
    'views that would read each other': [
      '42P17',
      ({ u, v }) => [alter(u, { dependsOn: [v.oid] }), alter(v, { dependsOn: [u.oid] })],
    ],
  };
  for (const [name, [code, changesOf]] of Object.entries(CONFLICTS)) {
    it(`refuses ${name} with ${code}, and keeps nothing of the loser`, () => {
      const [t, u, v] = [newTable('t'), newView('u'), newView('v')];
      commit(create(t), create(u), create(v), createSchema('s'));
      const [first, second] = changesOf({ t, u, v, schema: catalog.state.schemas.get('s') });
      const loser = begin([create(newTable('extra')), second]);
      commit(first);
      assert.throws(() => loser.commit(), { code });
      assert.equal(relationNamed(catalog.state, 'public', 'extra'), undefined);
      assert.ok(!metastore.relations().some((record) => record.name === 'extra'));
    });
  }

  it('keeps memory and disk as they were when the metastore fails part-way', () => {
    const [a, b] = [newTable('a'), newTable('b')];
    const { state } = catalog;
    const transaction = begin([create(a), create({ ...b, createdAt: null })]);
    assert.throws(() => transaction.commit(), { code: '58030' });
    catalog.onUnreachable = () => assert.fail('files were given up while the commit was in doubt');
    transaction.close();
    assert.equal(catalog.state, state);
    assert.deepEqual(metastore.relations(), []);
  });

  it('shows later commits under READ COMMITTED only', () => {
    const table = newTable('t');
    commit(create(table));
    const levels = ['read committed', 'repeatable read', 'serializable'];
    const readers = levels.map((level) => begin([append(table, level)], level));
    commit(append(table, 'later'));
    readers.forEach((reader, i) => reader.startStatement(levels[i]));
    const counts = readers.map(({ state }) => fileCount(state));
    assert.deepEqual(counts, [2, 1, 1]);
  });

  it('tells of a dropped table once the transactions older than the drop have ended', () => {
    const table = newTable('t');
    const unreachable = [];
    catalog.onUnreachable = ({ name }) => unreachable.push(name);
    commit(create(table));
    const [first, second] = [begin(), begin()];
    commit(drop(table));
    begin();
    second.close();
    assert.deepEqual(unreachable, []);
    first.close();
    assert.deepEqual(unreachable, ['t']);
  });
});
