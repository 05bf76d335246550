SELECT tile, max(l_extendedprice)
FROM (SELECT l_extendedprice, ntile(10) OVER (ORDER BY l_extendedprice) AS tile
FROM lineitem) t GROUP BY 1 ORDER BY 1;
