SELECT max(spread)
FROM (SELECT l_orderkey, stddev(l_quantity) AS spread
FROM lineitem GROUP BY 1) t;
