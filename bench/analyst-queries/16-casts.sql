SELECT sum(l_extendedprice::text::numeric(15, 2)), max(l_orderkey::text), max(l_shipdate::text::date)
FROM lineitem;
