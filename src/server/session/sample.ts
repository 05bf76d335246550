import type { Session } from './session.js';

const CUSTOMERS = 2000;
const PRODUCTS = 200;
const STORES = 12;
const SALES = 100_000;
const PRIME = 2_147_483_647;

/** A number below `limit` that looks random but depends on `id` alone, so that every sample is the same. */
function drawn(salt: number, limit: number): string {
  const mixed = `((id + ${salt}) * ${48_271 + salt * 7919} % ${PRIME})`;
  return `(${mixed} * ${mixed} % ${PRIME} % ${limit})`;
}

/** Takes words with commas between them. */
function oneOf(index: (count: number) => string, words: string): string {
  const choices = words.split(', ');
  return `CASE ${index(choices.length)} ${choices.map((word, i) => `WHEN ${i} THEN '${word}'`).join(' ')} END`;
}

const anyOf = (salt: number, words: string): string => oneOf((count) => drawn(salt, count), words);
const inTurn = (words: string): string => oneOf((count) => `(id - 1) % ${count}`, words);

const SAMPLE_SQL = `
  SET LOCAL spark.sql.dialect = postgres;
  CREATE SCHEMA sample;

  CREATE TABLE sample.customers AS
  SELECT id::int AS customer_id,
         ${anyOf(1, 'Ada, Bo, Chen, Dara, Emil, Fatima, Hana, Ivan, Jiwoo, Lena, Mateo, Noor')} || ' ' ||
         ${anyOf(2, 'Costa, Diaz, Haddad, Ito, Kim, Larsen, Meyer, Novak, Okafor, Park, Singh')} AS name,
         ${anyOf(3, 'consumer, consumer, consumer, business, education')} AS segment,
         DATE '2020-01-01' + ${drawn(4, 1096)}::int AS joined_on
  FROM range(1, ${CUSTOMERS + 1});

  CREATE TABLE sample.products AS
  SELECT id::int AS product_id,
         ${anyOf(5, 'Basic, Classic, Compact, Deluxe, Travel')} || ' ' ||
         ${inTurn('kettle, lamp, tent, headphones, pan, chair, backpack, speaker')} || ' ' || id::text AS name,
         ${inTurn('kitchen, home, outdoor, audio')} AS category,
         ((${drawn(6, 150)} + 5) - 0.01)::numeric(8, 2) AS price
  FROM range(1, ${PRODUCTS + 1});

  CREATE TABLE sample.stores AS
  SELECT id::int AS store_id,
         ${inTurn('Seoul, Berlin, Chicago, Busan, Lisbon, Toronto, Osaka, Oslo, Lima, Taipei, Warsaw, Austin')} AS city,
         ${inTurn('Asia, Europe, Americas')} AS region
  FROM range(1, ${STORES + 1});

  CREATE TABLE sample.sales AS
  SELECT sale_id, sold_on, customer_id, product_id, store_id, quantity, (quantity * price)::numeric(10, 2) AS amount
  FROM (SELECT id AS sale_id,
               DATE '2023-01-01' + ((id - 1) * 731 / ${SALES})::int AS sold_on,
               1 + ${drawn(7, CUSTOMERS)}::int AS customer_id,
               1 + least(${drawn(8, PRODUCTS)}, ${drawn(9, PRODUCTS)})::int AS product_id,
               1 + least(${drawn(10, STORES)}, ${drawn(11, STORES + 6)})::int AS store_id,
               1 + least(${drawn(12, 5)}, ${drawn(13, 5)})::int AS quantity
        FROM range(1, ${SALES + 1})) AS drawn
  JOIN sample.products USING (product_id);
`;

/** Two years of a small chain's sales, made in one transaction. */
export async function createSample(session: Session): Promise<void> {
  for (const statement of await session.parse(SAMPLE_SQL)) await (await session.execute(statement)).next();
  await session.sync();
}
