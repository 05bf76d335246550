SELECT server, max(recent)
FROM (
  SELECT server, sum(bytes_sent) OVER (PARTITION BY server ORDER BY hit_id ROWS 99 PRECEDING) AS recent FROM hits
) sums
GROUP BY server ORDER BY server
