-- Sales far above their product's average. The margin settles ties, which DuckDB's floats and exact decimals round apart.
SELECT count(*) AS sales, sum(s.price) AS total
FROM sales s
JOIN products p ON p.product_id = s.product_id
WHERE p.category = 'garden'
  AND s.quantity > (SELECT 1.5 * avg(quantity) + 0.000001 FROM sales o WHERE o.product_id = p.product_id);
