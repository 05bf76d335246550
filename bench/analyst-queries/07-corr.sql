SELECT l_shipmode, corr(l_extendedprice, l_quantity), regr_slope(l_extendedprice, l_quantity), regr_intercept(l_extendedprice, l_quantity)
FROM lineitem GROUP BY 1 ORDER BY 1;
