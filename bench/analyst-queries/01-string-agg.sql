SELECT max(length(modes)), count(*)
FROM (SELECT l_orderkey, string_agg(l_shipmode, ',' ORDER BY l_linenumber) AS modes
FROM lineitem GROUP BY 1) t;
