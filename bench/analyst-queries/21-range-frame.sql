SELECT max(recent)
FROM (SELECT sum(l_quantity) OVER (PARTITION BY l_suppkey ORDER BY l_shipdate RANGE BETWEEN interval '30 days' PRECEDING AND CURRENT ROW) AS recent
FROM lineitem) t;
