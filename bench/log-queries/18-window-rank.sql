SELECT count(*), sum(bytes_sent)
FROM (SELECT bytes_sent, row_number() OVER (PARTITION BY user_id ORDER BY hit_id DESC) AS place FROM hits) ranked
WHERE place <= 3
