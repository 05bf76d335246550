SELECT l_shipmode, avg(l_tax::float8), stddev(l_extendedprice::float8)
FROM lineitem GROUP BY 1 ORDER BY 1;
