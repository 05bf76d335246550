SELECT search_phrase, count(*) AS hits, min(url) AS url
FROM hits WHERE search_phrase <> '' GROUP BY search_phrase ORDER BY hits DESC, search_phrase LIMIT 10
