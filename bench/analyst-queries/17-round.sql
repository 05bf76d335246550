SELECT round(l_extendedprice / 7, -3), sum(round((l_extendedprice::float8 * 1.1)::numeric, 1)) > 0
FROM lineitem GROUP BY 1 ORDER BY 1;
