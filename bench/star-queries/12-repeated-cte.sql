-- One CTE read twice, and joined to itself.
WITH yearly AS (
  SELECT product_id, extract(year FROM sold_on) AS sale_year, sum(quantity) AS units FROM sales GROUP BY 1, 2
)
SELECT later.sale_year, count(*) AS growing_products
FROM yearly earlier
JOIN yearly later ON later.product_id = earlier.product_id AND later.sale_year = earlier.sale_year + 1
WHERE later.units > earlier.units
GROUP BY later.sale_year
ORDER BY later.sale_year;
