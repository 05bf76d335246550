SELECT substring(l_comment, 1, 3) AS start, count(*) FROM lineitem GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10;
