SELECT date_trunc('minute', hit_at) AS minute, count(*), avg(latency_ms), sum(CASE WHEN status >= 500 THEN 1 ELSE 0 END)
FROM hits GROUP BY 1 ORDER BY 1 LIMIT 100
