// Reads a log once, and asks several questions of its errors: node examples/error-search.js [FILE]
import { resolve } from 'node:path';
import { col, connect, desc, regexpExtract } from 'bulti/client';

const file = resolve(process.argv[2] ?? `${import.meta.dirname}/data/shop.log`);
const spark = await connect({ url: process.env.BULTI_URL, password: process.env.BULTI_PASSWORD });

const line = col('value');
const errors = spark.read.text(file).where(line.contains(' ERROR ')).cache();

console.log(`${await errors.count()} errors, ${await errors.where(line.ilike('%timeout%')).count()} of them timeouts`);
await errors
  .groupBy(regexpExtract(line, 'ERROR \\[(\\w+)\\]').alias('service'))
  .count()
  .orderBy(desc('count'), 'service')
  .show();

await spark.close();
