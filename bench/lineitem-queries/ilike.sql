SELECT count(*) FROM lineitem WHERE l_comment ILIKE '%Ironic%';
