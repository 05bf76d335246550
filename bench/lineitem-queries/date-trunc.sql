SELECT date_trunc('month', l_shipdate)::date AS month, sum(l_quantity) FROM lineitem GROUP BY 1 ORDER BY 1;
