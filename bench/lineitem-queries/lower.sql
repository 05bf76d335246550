SELECT count(*), max(lower(l_comment)), min(upper(l_shipmode)) FROM lineitem;
