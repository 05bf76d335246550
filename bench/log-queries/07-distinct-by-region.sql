SELECT region_id, count(*) AS hits, avg(width) AS width, count(DISTINCT user_id) AS users
FROM hits GROUP BY region_id ORDER BY hits DESC, region_id LIMIT 10
