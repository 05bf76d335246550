SELECT max(total), sum(total) FROM (SELECT sum(l_quantity) OVER (ORDER BY l_extendedprice) AS total FROM lineitem) t;
