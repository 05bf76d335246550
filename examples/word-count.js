// The commonest words of a text file: node examples/word-count.js [FILE]
import { resolve } from 'node:path';
import { col, connect, desc, explode, lower, split } from 'bulti/client';

const file = resolve(process.argv[2] ?? `${import.meta.dirname}/data/embers.txt`);
const spark = await connect({ url: process.env.BULTI_URL, password: process.env.BULTI_PASSWORD });

await spark.read
  .text(file)
  .select(explode(split(lower('value'), "[^a-z']+")).alias('word'))
  .where(col('word').ne(''))
  .groupBy('word')
  .count()
  .orderBy(desc('count'), 'word')
  .show(5);

await spark.close();
