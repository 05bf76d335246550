-- A group for each customer, then the top few.
SELECT customer_id, count(*) AS sales, sum(price * quantity) AS spent
FROM sales
GROUP BY customer_id
ORDER BY spent DESC, customer_id
LIMIT 20;
