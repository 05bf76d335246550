-- A narrow range, which row-group statistics can use.
SELECT count(*) AS sales, sum(price * discount) AS given_away
FROM sales
WHERE sold_on BETWEEN DATE '2023-03-01' AND DATE '2023-03-31' AND quantity < 5 AND discount >= 0.10;
