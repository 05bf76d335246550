SELECT CASE WHEN l_quantity < 5 THEN 'a' WHEN l_quantity < 10 THEN 'b' WHEN l_quantity < 20 THEN 'c' WHEN l_quantity < 30 THEN 'd' WHEN l_quantity < 35 THEN 'e' WHEN l_quantity < 40 THEN 'f' WHEN l_quantity < 45 THEN 'g' ELSE 'h' END, count(*)
FROM lineitem WHERE l_suppkey NOT IN (1, 5, 77, 90, 104, 333, 480, 512, 640, 777, 801, 950) GROUP BY 1 ORDER BY 1;
