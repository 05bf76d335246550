-- Few groups and many aggregates, over nearly every row.
SELECT channel, returned, count(*) AS sales, sum(quantity) AS units, sum(price * quantity * (1 - discount)) AS revenue,
       avg(discount) AS mean_discount, max(price) AS top_price
FROM sales
WHERE sold_on <= DATE '2024-11-30'
GROUP BY channel, returned
ORDER BY channel, returned;
