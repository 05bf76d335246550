SELECT l_returnflag, mode() WITHIN GROUP (ORDER BY l_shipinstruct) IS NULL
FROM lineitem GROUP BY 1 ORDER BY 1;
