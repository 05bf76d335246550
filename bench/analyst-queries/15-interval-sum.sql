SELECT l_shipmode, extract(epoch FROM avg(l_receiptdate::timestamp - l_shipdate::timestamp))::int
FROM lineitem GROUP BY 1 ORDER BY 1;
