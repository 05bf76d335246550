SELECT max(array_length(parts, 1)), count(*)
FROM (SELECT l_orderkey, array_agg(l_partkey) AS parts
FROM lineitem GROUP BY 1) t;
