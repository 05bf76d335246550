SELECT count(*) FROM hits WHERE regexp_like(url, '/(news|sport)/[a-z]+[?]id=[0-9]*77$')
