-- A sort, and one row in a hundred sent to the client.
SELECT sale_id, customer_id, price, channel
FROM sales
WHERE sale_id % 100 = 7
ORDER BY price, sale_id;
