SELECT hit_id, bytes_sent FROM hits ORDER BY bytes_sent, hit_id OFFSET 19999990
