SELECT country, count(DISTINCT user_id), count(DISTINCT search_phrase) FROM hits GROUP BY country ORDER BY country
