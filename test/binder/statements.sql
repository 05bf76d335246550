-- literals and output names
SELECT 1, 2147483648, -2147483648, 9223372036854775808, 1.50, 1e3, 'a', NULL, true
SELECT a, t.b, public.t.s, a + 1, abs(a), a::text, 1::int8, '1'::int::text, (SELECT 1), (SELECT c FROM u LIMIT 0) FROM t
SELECT CASE WHEN true THEN 1 END, CASE WHEN true THEN 1 ELSE a END, coalesce(a, 0), nullif(a, 1), greatest(a, b), least(a, 2.5) FROM t
SELECT EXISTS (SELECT), (SELECT 1 AS one)::text, 1 IN (SELECT 1), date '2020-01-01', interval '3' month, interval '1.5' day
SELECT trim(' a '), substring('hello' FROM 2 FOR 2), position('l' IN 'hello'), extract(year FROM d), overlay('abc' PLACING 'x' FROM 2) FROM k
SELECT x.* FROM t AS x (p, q)
SELECT FROM t
TABLE u
VALUES (1, 'a'), (2.5, NULL), ('3', 'c')
VALUES (1), (3), (2) ORDER BY column1 DESC LIMIT 2
SELECT (SELECT max(n) FROM (VALUES (a), (b), (15)) v (n)) FROM t
SELECT * FROM tv WHERE x > 1
-- operators, functions and casts
SELECT i2 + i2, i2 + 1, i2 + 1::int8, i2 * 1.5, f4 + 1, f4 + f4, f4 * f8, f4 + 0.5, -i2, i2 / 2, i2 % 2, i2 ^ 2, i2 + '1' FROM k
SELECT d + 1, d - d, d + interval '1 month', ts - d, ts - '2024-01-01', d < ts, d = '2024-03-01', interval '1 day' * '2' FROM k
SELECT f4 = 0.1, f4 IN (0.1, 7), f4 = 0.5, f8 = 0.1, i2 < 1.5, i2 = 2.0, i2 < 100000, i2 = 1::float8, d <= timestamp '2024-01-31 01:00' FROM k
SELECT ch, ch = 'x  ', ch = v, ch || '.', length(ch), v || v, 1 || 'a', s || 1, 'a' || 'b' FROM k, u, t WHERE t.a = 3
SELECT 1 - c, c * 2, c / 3, c > 1, c = 1.505, c < 100000, c + '0.125', round(c), round(c, 1), round(a), abs('1') FROM u
SELECT '12'::int, 1.5::int, 'abcdef'::varchar(3), 'a'::char(2), '1.239'::numeric(4,2), '1.239'::numeric, 1::boolean, date('2020-01-02'), 1e100::float8
SELECT s LIKE 'x%', s NOT LIKE 'x!%' ESCAPE '!', s ILIKE 'X', s ~ '^x', s !~ 'y', s SIMILAR TO '(x|y)' FROM t
SELECT ok IS TRUE, ok IS NOT TRUE, ok IS FALSE, ok IS NOT FALSE, ok IS UNKNOWN, ok IS NOT UNKNOWN, NOT ok, ok AND 'yes', NULL IS NULL FROM k
SELECT a IS DISTINCT FROM b / 10, a IS NOT DISTINCT FROM NULL, (a, b) IS DISTINCT FROM (2, NULL), (a, b) IS NULL, (a, b) IS NOT NULL FROM t
SELECT a BETWEEN 1 AND 2, a NOT BETWEEN 2 AND b, a BETWEEN SYMMETRIC 3 AND 2, a NOT BETWEEN SYMMETRIC b AND 2 FROM t
SELECT CASE a WHEN 1 THEN 'one' WHEN 2.0 THEN s END, CASE WHEN a > 1 THEN 1.5 WHEN a = 1 THEN '2.125' ELSE a END FROM t
SELECT coalesce(v, 'too long for it'), coalesce(c, a), coalesce(NULL, NULL), nullif(v, 'x'), nullif(1, c), nullif(a, 1), nullif('1', a) FROM u
SELECT CASE WHEN a < 5 THEN 0 ELSE (a * 100000)::int2 END FROM t WHERE a > 0
SELECT 1 OPERATOR(pg_catalog.+) 2, pg_catalog.abs(-1), 1 != 2
-- lists, arrays and rows
SELECT a IN (1, 3), a NOT IN (1, NULL), a IN (b / 10, 2), a IN (1.0, 2.5, 3.5), a IN ('1', '2'), s IN ('x', 'y'), 1 IN (a, b) FROM t
SELECT a = ANY (ARRAY[1, 3]), a <> ALL ('{1,NULL}'), a > ANY ('{2, 5}'), a = ANY ('{}'), a < ALL (ARRAY[]::int[]), a = ANY (NULL) FROM t
SELECT s = ANY ('{"x%", y ,"NULL"}'), s LIKE ANY (ARRAY['y', 'x_']), a = ANY ('{1,2}'::int8[]), a = ANY (ARRAY['1', '3']::int[]) FROM t
SELECT (a, b) = (1, 10), (a, b) <> (2, 20), (a, b) < (2, 25), (a, b, s) >= (2, 20, 'z'), (a, b) IN ((1, 10), (2, 5)), (a, b) BETWEEN (1, 20) AND (3, 0) FROM t
-- joins
SELECT * FROM t JOIN u USING (a)
SELECT * FROM t NATURAL LEFT JOIN u
SELECT a, t.a, u.a FROM t RIGHT JOIN u USING (a)
SELECT a, count(*) FROM t FULL JOIN u USING (a) FULL JOIN tv AS w (a) USING (a) GROUP BY a
SELECT j.*, z.a FROM (t JOIN u USING (a)) AS j (p), t x JOIN u USING (a) AS z WHERE j.p = 2
SELECT * FROM t CROSS JOIN u JOIN k ON k.i2 = t.a AND u.c > 1
SELECT * FROM t, LATERAL (SELECT c + b AS n FROM u WHERE u.a = t.a) l
SELECT * FROM t LEFT JOIN LATERAL (SELECT c FROM u WHERE u.a > t.a ORDER BY a LIMIT 1) l ON true
SELECT * FROM generate_series(1, 3), generate_series(10, 1, -4) g, generate_series(1::int8, 1) h (n), abs(-1) x
SELECT * FROM generate_series(1, NULL)
-- subqueries
SELECT a, a IN (SELECT a FROM u), a NOT IN (SELECT a FROM u WHERE a > 0), a > ALL (SELECT c FROM u WHERE c > 0), a <= ANY (SELECT c FROM u) FROM t
SELECT (a, s) IN (SELECT a, v FROM u), (a, s) <> ALL (SELECT a, v FROM u), (a, b) = (SELECT 1, 10), (a, b) > (SELECT 2, 0), s LIKE ALL (SELECT 'x%') FROM t
SELECT a FROM t WHERE EXISTS (SELECT FROM u WHERE EXISTS (SELECT FROM k WHERE k.i2 = t.a AND u.a = t.a))
SELECT (SELECT max(c) FROM u WHERE u.a <= t.a) BETWEEN 1 AND 1.7, nullif((SELECT min(c) FROM u), b), CASE (SELECT 2) WHEN a THEN 1 WHEN 2 THEN 2 END FROM t
SELECT a, (SELECT sum(t.b)), (SELECT count(*) FROM u WHERE u.a = t.a), (SELECT max(u.a + t.a) FROM u) FROM t GROUP BY a
SELECT (SELECT max(a)) FROM t
SELECT a FROM t GROUP BY a HAVING EXISTS (SELECT FROM u WHERE u.a < count(t.b))
WITH x (n) AS (SELECT a FROM t), y AS (SELECT n + 1 AS n FROM x) SELECT * FROM x JOIN y USING (n), x AS z WHERE z.n = 3
WITH t AS (SELECT a + 1 AS a FROM t) SELECT * FROM t, (WITH t AS (SELECT 0 AS z) SELECT * FROM t) i
SELECT (WITH m AS (SELECT b) SELECT x.b + y.b FROM m x, m y) FROM t
WITH RECURSIVE plain AS (SELECT 1 AS n) SELECT * FROM plain
-- grouping
SELECT count(*), count(b), sum(a), avg(a), min(s), count(DISTINCT a), sum(b) FILTER (WHERE a > 1), string_agg(s, ',' ORDER BY s DESC) FROM t
SELECT sum(a), sum(c), avg(c), max(c), max(v), count('x'), string_agg(DISTINCT v, '' ORDER BY v) FROM u
SELECT a + 1 AS n, (a + 1) * 2, count(*) FROM t GROUP BY n HAVING sum(b) > 20
SELECT b AS a, count(*) FROM t GROUP BY a, 1
SELECT 'k', 1, count(*) FROM nothing GROUP BY 1, 2
SELECT 1 FROM nothing HAVING true
SELECT a BETWEEN 1 AND 2 AND s = 'x', a IN (1, b) OR s = 'x' FROM t GROUP BY a BETWEEN 1 AND 2, a IN (1, b), s
SELECT (SELECT max(c) FROM u WHERE u.a = t.a), count(*) FROM t GROUP BY (SELECT max(c) FROM u WHERE u.a = t.a)
SELECT a, s, sum(a), count(*), grouping(a, s), grouping(s) FROM t GROUP BY ROLLUP (a, s)
SELECT a, b, sum(b) FILTER (WHERE s = 'x'), count(DISTINCT s) FROM t GROUP BY CUBE (a, b) HAVING grouping(a) = 1
SELECT a, b % 20, s, count(*) FROM t GROUP BY a, GROUPING SETS ((b % 20, s), (), ROLLUP (s), s)
SELECT a, b, count(*) FROM t GROUP BY DISTINCT ROLLUP (a, b), ROLLUP (a)
SELECT a, count(*), sum(coalesce(b, 1)), grouping(a) FROM nothing GROUP BY GROUPING SETS (a, (), ())
SELECT a, (SELECT a), grouping(a), count(*) FROM t GROUP BY ROLLUP (a) ORDER BY 3, 1
SELECT a, b, grouping(a) FROM t GROUP BY (a, b), ()
-- ordering, DISTINCT and row_number
SELECT a AS b, b AS a FROM t ORDER BY a DESC NULLS LAST, 1
SELECT s FROM t ORDER BY -b NULLS FIRST, s LIMIT 3 OFFSET 1
SELECT a FROM t ORDER BY a OFFSET 1 ROW FETCH FIRST 2 ROWS ONLY
SELECT a FROM t ORDER BY a LIMIT NULL OFFSET '1'
SELECT a, a FROM t ORDER BY a LIMIT 1 + 0.6
SELECT DISTINCT a + 1, 'x' FROM t ORDER BY a + 1
SELECT DISTINCT ON (a) a, b FROM t ORDER BY a, b DESC
SELECT DISTINCT ON (s, 1) a FROM t ORDER BY a, s
SELECT a, b, row_number() OVER (PARTITION BY a ORDER BY b DESC), row_number() OVER w FROM t WINDOW w AS (ORDER BY b, a)
SELECT a, row_number() OVER (ORDER BY sum(b), a) AS n FROM t GROUP BY a HAVING a > 0 ORDER BY n DESC
-- set operations
SELECT a FROM t UNION SELECT c FROM u UNION SELECT '7.125' UNION ALL SELECT NULL
SELECT a, s FROM t INTERSECT SELECT a, v FROM u
SELECT a FROM t EXCEPT SELECT a FROM u
SELECT a FROM t EXCEPT ALL SELECT a FROM u
SELECT a FROM t INTERSECT ALL (SELECT a FROM u UNION ALL SELECT 1 UNION ALL SELECT 1)
SELECT NULL AS n UNION SELECT 1 ORDER BY n DESC LIMIT 5
(SELECT a FROM t ORDER BY a LIMIT 1) UNION ALL (SELECT 5) ORDER BY 1
SELECT FROM nothing UNION SELECT FROM nothing
-- errors in names
SELECT nope FROM t
SELECT 'é😀', t.nope FROM t
SELECT x.a FROM t
SELECT t.a FROM t x
SELECT a FROM t, u
SELECT * FROM nope
SELECT * FROM t, t
SELECT * FROM t x (a, b, c, d)
SELECT *
SELECT * FROM t, (SELECT t.a) x
SELECT * FROM t, u JOIN k ON t.a = 1
SELECT * FROM t RIGHT JOIN LATERAL (SELECT t.a) x ON true
SELECT * FROM t JOIN u USING (b)
SELECT * FROM t JOIN u USING (a, a)
WITH x AS (SELECT 1), x AS (SELECT 2) SELECT 1
WITH x (p, q) AS (SELECT 1) SELECT 1
WITH unused AS (SELECT nope) SELECT 1
SELECT $1
-- errors in types
SELECT a + s FROM t
SELECT -s FROM t
SELECT a = s FROM t
SELECT a IN (1, s) FROM t
SELECT a LIKE 'x' FROM t
SELECT a = 'x' FROM t
SELECT 'a' + 'b'
SELECT d + '1' FROM k
SELECT lower(1), 2
SELECT nope(1, 'a')
SELECT sum('1')
SELECT sum(s) FROM t
SELECT count() FROM t
SELECT abs(DISTINCT a) FROM t
SELECT d::int FROM k
SELECT 1::nope
SELECT '2020-13-01'::date
SELECT * FROM t WHERE a + 1
SELECT * FROM t JOIN u ON t.a
SELECT NOT 1
SELECT 1 IS NOT TRUE
SELECT CASE WHEN 1 THEN 1 END
SELECT CASE WHEN true THEN a ELSE s END FROM t
SELECT coalesce(a, s) FROM t
SELECT greatest(a, s) FROM t
SELECT a FROM t UNION SELECT s FROM t
SELECT 1 UNION SELECT 'x'
SELECT a FROM t EXCEPT SELECT a, b FROM t
VALUES (1), (true)
VALUES (1), (1, 2)
SELECT (1, 2) = (1, 2, 3)
SELECT (SELECT 1, 2)
SELECT 1 IN (SELECT 1, 2)
SELECT (1, 2) IN (SELECT 1)
SELECT 1 = ANY (1)
SELECT 1 = ANY ('{1,')
SELECT 1 LIMIT true
SELECT 1 LIMIT -1
SELECT 1 OFFSET -1
SELECT a FROM t LIMIT a
SELECT * FROM generate_series(1, 2, 0)
-- errors in grouping and ordering
SELECT a, count(*) FROM t
SELECT * FROM t x GROUP BY a
SELECT a + 2 FROM t GROUP BY a + 1
SELECT (SELECT b) FROM t GROUP BY a
SELECT a FROM t GROUP BY a ORDER BY b
SELECT a FROM t WHERE count(*) > 1
SELECT a FROM t WHERE a = (SELECT max(t.b))
SELECT * FROM t JOIN u ON sum(b) = 1
SELECT * FROM t, LATERAL (SELECT sum(t.a)) x
SELECT sum(count(*)) FROM t
SELECT count(*) FROM t GROUP BY 1
SELECT count(*) FILTER (WHERE sum(a) > 1) FROM t
SELECT string_agg(DISTINCT s, ',' ORDER BY a) FROM t
SELECT grouping(b) FROM t GROUP BY a
SELECT a FROM t GROUP BY 2
SELECT a FROM t ORDER BY 0
SELECT a FROM t ORDER BY 'a'
SELECT a AS x, b AS x FROM t ORDER BY x
SELECT DISTINCT a FROM t ORDER BY b
SELECT DISTINCT ON (a) b FROM t ORDER BY b, a
SELECT row_number() FROM t
SELECT a FROM t WHERE row_number() OVER () = 1
SELECT sum(row_number() OVER ()) FROM t
SELECT row_number() OVER nope FROM t
SELECT abs(a) OVER () FROM t
-- errors in statements
SELECT 1 +
SELECT 'é' FROM FROM
SELECT 'open
INSERT INTO nope VALUES (1)
INSERT INTO t (nope) VALUES (1)
INSERT INTO t (a, a) VALUES (1, 1)
INSERT INTO t VALUES (1, 2, 'x', 4)
INSERT INTO t (a, b) VALUES (1)
INSERT INTO t (a) SELECT s FROM t
INSERT INTO t (a) VALUES ('x')
INSERT INTO u (v) VALUES ('too long')
INSERT INTO u (c) VALUES (12345.6)
CREATE TABLE twice (a int, a int)
CREATE TABLE twice AS SELECT 1, 2
CREATE TABLE few (a, b) AS SELECT 1
CREATE TABLE keyed (a int, PRIMARY KEY (b))
CREATE OR REPLACE VIEW tv AS SELECT 1 AS x
CREATE OR REPLACE VIEW tv AS SELECT 1 AS x, 2 AS z
CREATE OR REPLACE VIEW tv AS SELECT 1 AS x, 2 AS y
CREATE OR REPLACE VIEW t AS SELECT 1
