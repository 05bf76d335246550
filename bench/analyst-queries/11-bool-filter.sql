SELECT l_shipmode, bool_and(l_tax < 0.1), count(*) FILTER (WHERE l_discount > 0.05), sum(l_quantity) FILTER (WHERE l_returnflag = 'R')
FROM lineitem GROUP BY 1 ORDER BY 1;
