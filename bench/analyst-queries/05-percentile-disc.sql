SELECT percentile_disc(0.9) WITHIN GROUP (ORDER BY l_extendedprice)
FROM lineitem;
