import assert from 'node:assert/strict';
import { redacted, redactedSql } from '../../dist/catalog/secrets.js';

describe('hiding secrets', () => {
  it('hides secret options, and passwords in URLs', () => {
    const options = { password: 'hunter2', url: 'jdbc:postgresql://h/d?user=u&password=hunter2&ssl=true', user: 'u' };
    assert.deepEqual(redacted(options), {
      password: '*********(redacted)',
      url: 'jdbc:postgresql://h/d?user=u&password=*********(redacted)&ssl=true',
      user: 'u',
    });
  });

  it('hides them in statements, however they are written', () => {
    for (const sql of [
      "CREATE TABLE t USING jdbc OPTIONS (user 'u', password 'hunter2', dbtable 'x')",
      "CREATE TABLE t USING jdbc OPTIONS ('password' = 'it''s hunter2')",
      'CREATE TABLE t USING jdbc OPTIONS (PASSWORD "hunter2")',
      'CREATE TABLE t USING jdbc OPTIONS (`password` hunter2)',
      "CREATE TABLE t USING jdbc OPTIONS (url 'jdbc:postgresql://u:hunter2@h/d')",
      'CREATE TABLE t USING jdbc OPTIONS (url "jdbc:postgresql://h/d?password=hunter2")',
      "SELECT * FROM read_jdbc(password => E'\\'hunter2', url => 'jdbc:postgresql://h/d?password=a''hunter2')",
      `SELECT * FROM read_jdbc("password" := $x$hunter2$x$)`,
      "ALTER ROLE r ENCRYPTED PASSWORD /* new */ 'a'\n'hunter2'",
      "CREATE ROLE r PASSWORD 'hunter2",
      'SET spark.hadoop.fs.s3a.secret.key = a/hunter2+b',
      "SELECT 1; SET spark.hadoop.fs.s3a.session.token TO 'hunter2'",
      'SET LOCAL spark.hadoop.fs.s3a.secret.key = hunter2',
      "SELECT set_config('spark.hadoop.fs.s3a.secret.key', 'hunter2', false)",
      "SELECT * FROM read_parquet('s3a://id:hunter2@bucket/key')",
    ]) {
      assert.doesNotMatch(redactedSql(sql), /hunter2/);
      assert.match(redactedSql(sql), /redacted/);
    }
  });

  it('leaves the rest as it is', () => {
    const options = "OPTIONS (user 'u', password '*********(redacted)', dbtable 'x')";
    assert.equal(redactedSql("OPTIONS (user 'u', password 'p', dbtable 'x')"), options);
    for (const sql of [
      "SELECT password, 'x' FROM users WHERE token IS NULL -- it's fine",
      "SELECT * FROM read_csv('s3://bucket/a@b.csv')",
      "SELECT * FROM t WHERE kind IN ('token', 'word')",
      'ALTER ROLE r PASSWORD NULL',
    ]) {
      assert.equal(redactedSql(sql), sql);
    }
  });

  it('takes long statements', () => {
    const long = `SELECT 'http://${"a:''".repeat(1_000_000)}', password`;
    assert.equal(redactedSql(long).length, long.length);
  });
});
