-- Customers who bought nothing in a month.
SELECT c.segment, count(*) AS absent
FROM customers c
WHERE NOT EXISTS (SELECT 1 FROM sales s WHERE s.customer_id = c.customer_id AND s.sold_on >= DATE '2024-12-01')
GROUP BY c.segment
ORDER BY c.segment;
