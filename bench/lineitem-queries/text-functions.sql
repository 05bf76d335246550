SELECT max(length(trim(l_comment))), sum(strpos(l_comment, 'the')), max(replace(l_shipinstruct, ' ', '_')), min(split_part(l_comment, ' ', 2)), max(left(l_comment, 4)) FROM lineitem;
