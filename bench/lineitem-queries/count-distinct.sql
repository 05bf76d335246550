SELECT l_returnflag, count(DISTINCT l_orderkey) FROM lineitem GROUP BY 1 ORDER BY 1;
