SELECT count(*)
FROM (SELECT hit_id - lag(hit_id) OVER (PARTITION BY session_id ORDER BY hit_id) AS gap FROM hits) gaps
WHERE gap > 1000
