SELECT sum(part) > 0
FROM (SELECT l_suppkey, max_by(l_partkey, l_extendedprice) AS part
FROM lineitem GROUP BY 1) t;
