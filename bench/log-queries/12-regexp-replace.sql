SELECT regexp_replace(referrer, '^https?://(?:www\.)?([^/]+)/.*$', '\1') AS host, count(*) AS hits,
  avg(length(referrer)) AS length
FROM hits WHERE referrer IS NOT NULL GROUP BY 1 ORDER BY hits DESC, host LIMIT 25
