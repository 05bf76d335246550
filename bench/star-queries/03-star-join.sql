-- Three dimensions, each with a filter.
SELECT st.region, p.category, sum(s.price * s.quantity) AS revenue
FROM sales s
JOIN stores st ON st.store_id = s.store_id
JOIN products p ON p.product_id = s.product_id
JOIN customers c ON c.customer_id = s.customer_id
WHERE st.region IN ('north', 'west') AND p.weight < 20 AND c.segment = 'business'
GROUP BY st.region, p.category
ORDER BY st.region, p.category;
