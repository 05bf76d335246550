SELECT count(*) FROM hits WHERE url LIKE '%/garden%' AND referrer NOT LIKE '%www.%'
