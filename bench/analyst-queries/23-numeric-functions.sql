SELECT sum(greatest(nullif(l_discount, 0), l_tax)), sum(sign(l_tax - l_discount)), sum(power(l_quantity, 2)), sum(sqrt(l_extendedprice))
FROM lineitem;
