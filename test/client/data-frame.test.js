import assert from 'node:assert/strict';
import { join } from 'node:path';
import { broadcast, col, connect, count, desc, lit, rowNumber, sum, when } from 'bulti/client';
import { temporaryFolders } from '../session/support.js';
import { useServer } from '../support/session.js';

const AWKWARD = 'it\'s \\ a "$1" `x` -- /*';

async function printed(print) {
  const { log } = console;
  const lines = [];
  console.log = (text) => lines.push(text);
  await print().finally(() => (console.log = log));
  return lines.join('\n');
}

const values = async (frame) => (await frame.collect()).map((row) => Object.values(row).join(' '));

describe('the client', () => {
  const db = useServer(
    { executors: 1, password: 'pw' },
    `CREATE TABLE people (id int, name text, team int);
     INSERT INTO people VALUES (1, 'a', 10), (2, 'b', 10), (3, 'c', 20), (4, NULL, NULL);
     CREATE TABLE teams AS SELECT * FROM (VALUES (10, 'red'), (20, 'blue'), (30, 'green')) t (id, name)`,
  );
  const newFolder = temporaryFolders();
  const open = (settings) => connect({ url: `http://127.0.0.1:${db.server.httpPort}`, password: 'pw', settings });

  for (const dialect of ['postgres', 'spark']) {
    describe(`in the ${dialect} dialect`, () => {
      let spark, people, teams;
      before(async () => {
        spark = await open({ 'spark.sql.dialect': dialect });
        [people, teams] = [spark.table('people'), spark.table('public.teams')];
      });
      after(() => spark.close());

      it('applies steps in the order in which they were written', async () => {
        const ids = spark.range(10).orderBy(desc('id'));
        assert.deepEqual(await values(ids.limit(4).where(col('id').mod(2).eq(0))), ['8', '6']);
        assert.deepEqual(await values(ids.where('id % 2 = 0').limit(4).offset(1).limit(2)), ['6', '4']);
        assert.deepEqual(await values(ids.select(col('id').divide(2).alias('half')).where('half > 4')), ['4.5']);
        assert.deepEqual(await values(people.select('name').orderBy('name')), ['', 'a', 'b', 'c']);
        assert.equal(await people.select('team').distinct().count(), 3);
        assert.equal(await people.distinct().select('team').count(), 4);
        assert.equal(await people.dropDuplicates('team').count(), 3);
        assert.equal(await people.where('id = 1 OR id = 2').where('id = 2 OR id = 3').count(), 1);
      });

      it('adds, replaces, renames and drops columns', async () => {
        const size = when(col('id').lt(2), 'small').when(col('id').lt(4), 'middle').otherwise('large');
        const frame = people
          .withColumn('id', col('id').plus(1))
          .withColumn('size', size)
          .withColumn('place', rowNumber().over({ orderBy: [desc('id')] }))
          .withColumnRenamed('name', 'a.b')
          .drop('team', 'absent');
        assert.deepEqual(await frame.where(col('`a.b`').eq('a')).collect(), [
          { id: 2, 'a.b': 'a', size: 'middle', place: 4 },
        ]);
      });

      it('groups', async () => {
        const totals = people.groupBy(col('team').plus(1).alias('next')).agg(sum('id').alias('total'), { id: 'max' });
        assert.deepEqual(await totals.where('total < 4').orderBy('next').collect(), [
          { next: 11, total: 3, 'max(id)': 2 },
          { next: 21, total: 3, 'max(id)': 3 },
        ]);
        assert.deepEqual(await people.where(lit(false)).agg(count()).collect(), [{ count: 0 }]);
      });

      it('joins, and tells columns of one name apart', async () => {
        const named = people.where(col('name').isNotNull());
        const on = people.col('team').eq(teams.col('id'));
        const pairs = named.join(teams, on).select(people.col('name').alias('who'), teams.col('name'));
        assert.deepEqual(await values(pairs.orderBy('who')), ['a red', 'b red', 'c blue']);
        const counts = { left: 4, right: 4, full: 5, semi: 3, anti: 1 };
        for (const [how, rows] of Object.entries(counts))
          assert.equal(await people.join(teams, on, how).count(), rows, how);
        const mates = people.alias('a').join(people.alias('b'), 'team').where('a.id < b.id');
        assert.deepEqual(await mates.select('a.name', 'b.id').collect(), [{ name: 'a', id: 2 }]);
        await assert.rejects(mates.collect(), /two columns are named "id"/);
        await assert.rejects(people.join(people, people.col('id').eq(people.col('team'))).count(), /both sides/);
        assert.match(await printed(() => people.join(teams.hint('merge'), on).explain()), /SortMergeJoin/);
        assert.equal(await people.join(broadcast(teams), on).crossJoin(spark.range(2)).count(), 6);
      });

      it('unites by position or by name', async () => {
        const [ab, ba] = [spark.sql('SELECT 1 AS a, 2 AS b;'), spark.sql('SELECT 3 AS b, 4 AS a -- end')];
        assert.deepEqual(await values(ab.union(ba).orderBy('a')), ['1 2', '3 4']);
        assert.deepEqual(await values(ab.unionByName(ba).orderBy('a')), ['1 2', '4 3']);
      });

      it('carries values and names unchanged, however many rows there are', async () => {
        const row = {
          ...{ [AWKWARD]: AWKWARD, big: 2n ** 62n, half: -0.5, nan: NaN, yes: true, none: null },
          ...{
            bytes: new Uint8Array([0, 255]),
            list: [AWKWARD, null, 'NULL'],
            grid: [[1], [2]],
            blobs: [new Uint8Array([1])],
            object: { a: [1] },
          },
        };
        for (const length of [1, 600]) {
          const frame = spark.createDataFrame(Array(length).fill(row));
          assert.deepEqual([await frame.first(), await frame.count()], [row, length]);
        }
        assert.deepEqual(await spark.sql`SELECT ${AWKWARD} AS text, 1 -${-1} AS n`.collect(), [
          { text: AWKWARD, n: 2 },
        ]);
        assert.throws(() => spark.sql`SELECT '${AWKWARD}'`, /inside quotes/);
        assert.deepEqual(await spark.createDataFrame([], { day: 'date' }).schema(), [{ name: 'day', type: 'date' }]);
        assert.throws(() => spark.createDataFrame([[1], ['x']], ['n']), /column "n" mixes integer and text/);
      });

      it('runs registered functions on the executors', async () => {
        const shout = await spark.udf.register('shout', (text) => `${text}'!`.toUpperCase(), {
          args: ['text'],
          returns: 'text',
        });
        assert.deepEqual(await values(teams.select(shout('name').alias('n')).orderBy('n')), [
          "BLUE'!",
          "GREEN'!",
          "RED'!",
        ]);
        const squares = function* (end) {
          for (let n = 1; n <= end; n++) yield { n, square: n * n };
        };
        await spark.udf.register('squares', squares, { args: ['int'], returns: { n: 'int', square: 'int' } });
        assert.deepEqual(await values(spark.sql('SELECT * FROM squares(2)')), ['1 1', '2 4']);
      });
    });
  }

  describe('in a session', () => {
    let spark;
    beforeEach(async () => (spark = await open()));
    afterEach(() => spark.close());

    it('asks nothing of the server before an action', async () => {
      const frame = spark.table('missing').where('true');
      await assert.rejects(frame.count(), { name: 'BultiError', code: '42P01' });
      await spark.range(3).createOrReplaceTempView('missing');
      assert.equal(await frame.count(), 3);
    });

    it('starts other statements at once, and loses none of their errors', async () => {
      spark.sql('CREATE TEMP TABLE made (n int)');
      spark.sql('INSERT INTO made VALUES (1)');
      assert.deepEqual(await spark.sql('SHOW TimeZone').collect(), [{ TimeZone: 'UTC' }]);
      assert.equal(await spark.table('made').count(), 1);
      spark.sql('DROP TABLE absent');
      await assert.rejects(spark.range(1).count(), { code: '42P01', sql: 'DROP TABLE absent' });
    });

    it('prints rows and schemas', async () => {
      const frame = spark.table('people').select('id', 'name').orderBy(desc('id'));
      const table = [
        '+--+----+',
        '|id|name|',
        '+--+----+',
        '| 4|NULL|',
        '| 3|   c|',
        '+--+----+',
        'only showing top 2 rows',
      ];
      assert.equal(await printed(() => frame.show(2)), table.join('\n'));
      assert.equal(await printed(() => frame.printSchema()), 'root\n |-- id: integer\n |-- name: text');
    });

    it('samples, repartitions and caches', async () => {
      const sample = spark.range(10_000).sample(0.1, 7);
      const size = await sample.count();
      assert.ok(size > 850 && size < 1150 && size === (await sample.count()));
      const partitions = (frame) => frame.selectExpr('spark_partition_id()').distinct().count();
      assert.equal(await partitions(spark.range(1000).repartition(5)), 5);
      assert.equal(await partitions(spark.range(0, 1000, 1, 8).coalesce(2)), 2);
      const random = spark.range(1000).selectExpr('rand() AS r');
      const largest = random.agg({ r: 'max' });
      random.cache();
      assert.deepEqual(await largest.first(), await largest.first());
      await random.unpersist();
      assert.notDeepEqual(await largest.first(), await largest.first());
    });

    it('gives rows as Arrow, or a page at a time', async () => {
      const frame = spark.range(25_000).orderBy('id');
      const table = await frame.toArrow();
      assert.deepEqual([table.numRows, table.getChild('id').get(24_999)], [25_000, 24_999n]);
      let next = 0;
      for await (const { id } of frame.toLocalIterator()) assert.equal(id, next++);
      assert.equal(next, 25_000);
    });

    it('never takes a failed result for a whole one, and can cancel', async () => {
      const failing = spark.range(0, 1_000_000, 1, 4).selectExpr('id', '1 / (id - 999999) AS late');
      await assert.rejects(failing.collect(), { code: '22012' });
      await assert.rejects(failing.toArrow(), { code: '22012' });
      await assert.rejects(spark.sql('SELECT pg_sleep(60)').collect({ signal: AbortSignal.timeout(50) }), {
        name: 'TimeoutError',
      });
      assert.equal(await spark.range(2).count(), 2);
    });

    it('writes tables in each mode', async () => {
      const frame = spark.range(4).selectExpr('id', 'id % 2 AS part');
      const saved = spark.table('saved');
      await frame.write.partitionBy('part').bucketBy(2, 'id').sortBy('id').saveAsTable('saved');
      assert.match(
        await db.value('SHOW CREATE TABLE saved'),
        /PARTITIONED BY \(part\)\s+CLUSTERED BY \(id\)\s+SORTED BY \(id\)\s+INTO 2/,
      );
      await assert.rejects(frame.write.saveAsTable('saved'), { code: '42P07' });
      await frame.write.mode('ignore').saveAsTable('saved');
      await frame.select('part', 'id').write.mode('append').saveAsTable('saved');
      assert.deepEqual(await values(saved.agg(count(), sum('part'))), ['8 4']);
      await saved.where('id = 3').write.mode('overwrite').saveAsTable('saved');
      await frame.limit(1).write.insertInto('saved');
      assert.equal(await saved.count(), 3);
    });

    it('writes and reads files in each mode', async () => {
      const path = join(newFolder(), "it's");
      const writer = spark.range(4).selectExpr('id', 'id % 2 AS part').write.option('header', true).partitionBy('part');
      const read = spark.read.option('header', true).csv(path);
      await writer.csv(path);
      await assert.rejects(writer.csv(path), { code: '58P02' });
      await writer.mode('ignore').csv(path);
      await writer.mode('append').csv(path);
      assert.deepEqual(await values(read.groupBy('part').sum('id').orderBy('part')), ['0 4', '1 8']);
      await writer.mode('overwrite').csv(path);
      assert.equal(await read.count(), 4);
    });

    it('says why it cannot connect', async () => {
      await assert.rejects(connect(`http://bulti:wrong@127.0.0.1:${db.server.httpPort}`), { code: '28P01' });
    });
  });
});
