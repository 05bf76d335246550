SELECT session_id, count(*) AS hits, sum(bytes_sent) AS sent
FROM hits GROUP BY session_id ORDER BY hits DESC, session_id LIMIT 10
