-- An outer join, CASE, and a key with NULLs.
SELECT coalesce(st.region, 'no store') AS region, count(*) AS sales,
       sum(CASE WHEN s.returned THEN s.price * s.quantity ELSE 0 END) AS refunded
FROM sales s
LEFT JOIN stores st ON st.store_id = s.store_id
GROUP BY 1
ORDER BY 1;
