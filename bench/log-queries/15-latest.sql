SELECT hit_at, level, message FROM hits WHERE status = 500 ORDER BY hit_at DESC, hit_id DESC LIMIT 50
