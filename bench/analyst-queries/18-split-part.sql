SELECT split_part(l_comment, ' ', 2) AS word, count(*)
FROM lineitem GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10;
