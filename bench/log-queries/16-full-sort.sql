-- The sum depends on every row's place, and spares both engines the sending of all the rows.
SELECT sum((place % 1000) * (hit_id % 1000))
FROM (SELECT hit_id, row_number() OVER (ORDER BY bytes_sent, hit_id) AS place FROM hits) sorted
