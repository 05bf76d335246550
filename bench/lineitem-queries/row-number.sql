SELECT sum(l_linenumber * n) FROM (SELECT l_linenumber, row_number() OVER (PARTITION BY l_partkey ORDER BY l_shipdate, l_orderkey, l_linenumber) AS n FROM lineitem) t;
