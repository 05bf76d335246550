SELECT sum((place % 1000) * (hit_id % 1000))
FROM (SELECT hit_id, row_number() OVER (ORDER BY client_ip, hit_id) AS place FROM hits) sorted
