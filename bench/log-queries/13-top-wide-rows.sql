SELECT * FROM hits WHERE url LIKE '%piano%' ORDER BY latency_ms DESC, hit_id LIMIT 10
