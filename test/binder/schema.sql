CREATE TABLE t (a int, b int, s text);
INSERT INTO t VALUES (1, 10, 'x'), (1, 10, 'x'), (2, NULL, 'y'), (3, 30, NULL), (NULL, 40, 'x%'), (2, 20, 'z');
CREATE TABLE u (a bigint, c numeric(6,2), v varchar(5));
INSERT INTO u VALUES (1, 1.5, 'x'), (2, 2, 'abc'), (4, NULL, NULL), (NULL, 0.25, 'y');
CREATE TABLE k (i2 smallint, f4 real, f8 float8, d date, ts timestamp, ch char(3), ok boolean);
INSERT INTO k VALUES (1, 0.5, 0.1, '2024-01-31', '2024-01-31 12:00', 'x', true), (2, 0.1, 2, '2024-03-01', '2024-03-01', 'abc', NULL);
CREATE TABLE nothing (a int, b int);
CREATE VIEW tv (x, y) AS SELECT a, sum(b) FROM t GROUP BY a;
