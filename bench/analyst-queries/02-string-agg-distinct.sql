SELECT max(length(modes)), count(*)
FROM (SELECT l_suppkey, string_agg(DISTINCT l_shipmode, ',') AS modes
FROM lineitem GROUP BY 1) t;
