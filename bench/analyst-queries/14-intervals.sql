SELECT date_trunc('month', l_shipdate + interval '1 month 3 days')::date, avg(l_receiptdate - l_shipdate)
FROM lineitem GROUP BY 1 ORDER BY 1;
