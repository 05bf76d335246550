SELECT count(DISTINCT client_ip) FROM hits
