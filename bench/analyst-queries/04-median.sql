SELECT l_shipmode, median(l_extendedprice::float8)
FROM lineitem GROUP BY 1 ORDER BY 1;
