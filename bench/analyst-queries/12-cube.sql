SELECT l_shipmode, l_returnflag, l_linestatus, sum(l_extendedprice)
FROM lineitem GROUP BY CUBE (1, 2, 3) ORDER BY 1, 2, 3;
