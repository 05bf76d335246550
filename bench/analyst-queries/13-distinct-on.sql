SELECT sum(l_quantity)
FROM (SELECT DISTINCT ON (l_partkey) l_quantity
FROM lineitem ORDER BY l_partkey, l_shipdate DESC, l_orderkey, l_linenumber) t;
