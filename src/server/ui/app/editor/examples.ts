import type { Catalog } from '../api/shapes.js';

interface Example {
  readonly title: string;
  readonly about: string;
  readonly sql: string;
}

export const hasSample = (catalog?: Catalog): boolean =>
  catalog?.schemas.find(({ name }) => name === 'sample')?.tables.some(({ name }) => name === 'sales') ?? false;

export const EXAMPLES: readonly Example[] = [
  {
    title: 'Revenue by city',
    about: 'A join and a sum',
    sql: `SELECT city, region, sum(amount) AS revenue, count(*) AS sales
FROM sample.sales JOIN sample.stores USING (store_id)
GROUP BY city, region
ORDER BY revenue DESC`,
  },
  {
    title: 'Revenue by month',
    about: 'A series to chart',
    sql: `SELECT date_trunc('month', sold_on)::date AS month, sum(amount) AS revenue
FROM sample.sales
GROUP BY 1
ORDER BY 1`,
  },
  {
    title: 'Best sellers',
    about: 'A window function',
    sql: `SELECT * FROM (
  SELECT category, name, sum(amount) AS revenue,
         rank() OVER (PARTITION BY category ORDER BY sum(amount) DESC) AS place
  FROM sample.sales JOIN sample.products USING (product_id)
  GROUP BY category, name
) AS ranked
WHERE place <= 3
ORDER BY category, place`,
  },
  {
    title: 'Who buys what, where',
    about: 'Four tables, and a plan to look at',
    sql: `SELECT segment, category, region, count(DISTINCT customer_id) AS buyers, sum(amount) AS revenue
FROM sample.sales
JOIN sample.customers USING (customer_id)
JOIN sample.products USING (product_id)
JOIN sample.stores USING (store_id)
GROUP BY segment, category, region
ORDER BY revenue DESC`,
  },
];
