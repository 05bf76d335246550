SELECT url, hit_id FROM hits ORDER BY url, hit_id LIMIT 100
