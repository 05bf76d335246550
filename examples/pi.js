// Estimates pi from the share of random points that fall in a circle: node examples/pi.js [POINTS]
import { connect } from 'bulti/client';

const points = Number(process.argv[2] ?? 10_000_000);
const spark = await connect({ url: process.env.BULTI_URL, password: process.env.BULTI_PASSWORD });

const inside = await spark.range(points).selectExpr('rand() AS x', 'rand() AS y').where('x * x + y * y < 1').count();
console.log(`Pi is roughly ${(4 * inside) / points}`);

await spark.close();
