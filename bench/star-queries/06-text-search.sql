-- Substring search in text that has no dictionary.
SELECT channel, count(*) AS mentions, max(length(note)) AS longest
FROM sales
WHERE note LIKE '%late%refund%' AND note NOT LIKE 'gift%'
GROUP BY channel
ORDER BY channel;
