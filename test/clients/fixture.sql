CREATE SCHEMA demo;
CREATE TABLE demo.t (id int NOT NULL, amount numeric(12,2), tags int[]);
INSERT INTO demo.t VALUES (1, 1.50, '{1,2}'), (2, NULL, NULL), (3, 2.25, '{}');
CREATE VIEW demo.v AS SELECT id FROM demo.t;
CREATE SCHEMA shop;
CREATE TABLE shop."Order Lines" (
  line bigint NOT NULL,
  sku varchar(20),
  quantity smallint DEFAULT 1,
  weight double precision,
  shipped date,
  placed timestamp,
  "Paid?" boolean
);
INSERT INTO shop."Order Lines" VALUES
  (1, 'a', 2, 0.5, '2024-03-01', '2024-02-29 12:34:56.789', true),
  (2, 'b', 3, NULL, NULL, '2024-03-02 08:00:00', false);
CREATE VIEW shop.totals AS SELECT sku, sum(quantity) AS quantity FROM shop."Order Lines" GROUP BY sku;
COMMENT ON SCHEMA shop IS 'The web shop';
COMMENT ON TABLE shop."Order Lines" IS 'One row for each item';
COMMENT ON COLUMN shop."Order Lines".sku IS 'Stock keeping unit';
