SELECT max(total), sum(total) FROM (SELECT sum(l_quantity) OVER (PARTITION BY l_suppkey ORDER BY l_shipdate) AS total FROM lineitem) t;
