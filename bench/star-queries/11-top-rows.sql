-- The top rows by an expression, with text carried along.
SELECT sale_id, sold_on, note, price * quantity AS amount
FROM sales
ORDER BY amount DESC, sale_id
LIMIT 100;
