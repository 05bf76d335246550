SELECT client_ip, hit_id FROM hits ORDER BY client_ip, hit_id OFFSET 19999990
