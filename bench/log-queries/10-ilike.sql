SELECT level, count(*) FROM hits WHERE message ILIKE '%retry%shard 1_' GROUP BY level ORDER BY level
