// The roles and objects that the scripts of this folder expect.
import { readFileSync } from 'node:fs';

export const ANALYST = { user: 'shop_analyst', password: 'analysis' };

export const ROLES = `CREATE ROLE shop_readers;
  CREATE ROLE shop_analyst LOGIN PASSWORD '${ANALYST.password}' IN ROLE shop_readers`;

/** For a superuser to run. It leaves nothing of an earlier script. */
export const freshObjects = (database) => `
  DROP SCHEMA IF EXISTS demo, shop, vault, locked CASCADE;
  GRANT CREATE ON DATABASE ${database} TO shop_analyst;
  CREATE SCHEMA locked;
  CREATE SCHEMA vault;
  CREATE TABLE vault.hidden (secret int NOT NULL);
  INSERT INTO vault.hidden VALUES (1);
  ANALYZE vault.hidden;
  CREATE VIEW vault.shown AS SELECT secret + 1 AS hint FROM vault.hidden;
  GRANT USAGE ON SCHEMA vault TO shop_readers;
  GRANT SELECT ON vault.shown TO shop_readers;
  SET ROLE shop_analyst;
  ${readFileSync(new URL('fixture.sql', import.meta.url), 'utf8')}
  RESET ROLE`;
