SELECT max(spread)
FROM (SELECT stddev(l_quantity::float8) OVER (PARTITION BY l_suppkey ORDER BY l_orderkey, l_linenumber ROWS 6 PRECEDING) AS spread
FROM lineitem) t;
