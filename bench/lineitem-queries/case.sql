SELECT CASE WHEN l_quantity < 10 THEN 'few' WHEN l_shipmode = 'AIR' THEN 'flown' ELSE 'other' END AS kind, sum(l_extendedprice) FROM lineitem GROUP BY 1 ORDER BY 1;
