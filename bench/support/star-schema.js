// A shop's sales.
import { below, oneOf } from './generate.js';

const SALES_AT_SCALE_1 = 5_000_000;
const STORES = 200;
const DAYS = 5 * 365;
const WORDS = 'gift late refund fragile express bulk repeat coupon damaged pickup weekend member'.split(' ');

const hundredths = (count, salt, digits) => `(${below(count, salt)} * 0.01)::decimal(${digits}, 2)`;

export function starSchema(scale) {
  const sales = Math.ceil(SALES_AT_SCALE_1 * scale);
  const [customers, products] = [25, 100].map((salesEach) => Math.ceil(sales / salesEach));
  const soldOn = `DATE '2020-01-01' + (i * ${DAYS} // ${sales})::int`;
  const words = [1, 2, 3, 4].map((place) => oneOf(WORDS, `word${place}`));
  return {
    stores: `SELECT i::int AS store_id, ${oneOf(['north', 'south', 'east', 'west', 'centre'], 'region')} AS region
      FROM range(${STORES}) t(i)`,
    customers: `SELECT i::int AS customer_id, 'Customer ' || i AS name,
        ${oneOf(['business', 'family', 'student', 'retired'], 'segment')} AS segment
      FROM range(${customers}) t(i)`,
    products: `SELECT i::int AS product_id, ${below(5000, 'weight')} / 100 AS weight,
        ${oneOf(['books', 'garden', 'kitchen', 'music', 'sport', 'tools', 'toys'], 'category')} AS category
      FROM range(${products}) t(i)`,
    sales: `SELECT i AS sale_id, ${soldOn} AS sold_on, ${below(customers, 'customer')} AS customer_id,
        ${below(products, 'product')} AS product_id, nullif(${below(STORES, 'store')}, 0) AS store_id,
        1 + ${below(20, 'quantity')} AS quantity, ${hundredths(50_000, 'price', 12)} AS price,
        ${hundredths(21, 'discount', 4)} AS discount, ${below(20, 'returned')} = 0 AS returned,
        ${oneOf(['shop', 'web', 'phone'], 'channel')} AS channel, concat_ws(' ', ${words}, i) AS note
      FROM range(${sales}) t(i)`,
    deliveries: `SELECT i AS sale_id, ${soldOn} + ${below(14, 'days')} AS delivered_on,
        ${oneOf(['air', 'post', 'rail', 'van'], 'carrier')} AS carrier
      FROM range(${sales}) t(i) WHERE ${below(3, 'delivered')} = 0`,
  };
}
