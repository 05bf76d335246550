-- Distinct counts by a computed key.
SELECT extract(year FROM sold_on) AS sale_year, count(DISTINCT customer_id) AS customers
FROM sales
GROUP BY 1
ORDER BY 1;
