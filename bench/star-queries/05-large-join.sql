-- Two large tables, neither filtered.
SELECT d.carrier, count(*) AS parcels, avg(d.delivered_on - s.sold_on) AS mean_days
FROM sales s
JOIN deliveries d ON d.sale_id = s.sale_id
GROUP BY d.carrier
ORDER BY d.carrier;
