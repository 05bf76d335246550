SELECT count(*) FILTER (WHERE l_comment LIKE '%ironic%'), count(*) FILTER (WHERE l_comment LIKE 'f_r%ly%') FROM lineitem;
