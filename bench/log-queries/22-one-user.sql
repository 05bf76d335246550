SELECT count(*), max(url) FROM hits WHERE client_ip = '10.20.30.40' OR region_id = 7
