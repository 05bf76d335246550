SELECT extract(year FROM l_shipdate) AS year, extract(dow FROM l_receiptdate) AS weekday, count(*) FROM lineitem GROUP BY 1, 2 ORDER BY 1, 2;
