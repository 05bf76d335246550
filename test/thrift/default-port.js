// Starts servers that all want the default Thrift port, and prints what each says.
import { startServer } from '../support/server.js';

const start = (thriftPort) => startServer({ executors: 1, thriftPort });
const [first, second] = [await start(null), await start(null)];
const asked = await start(10000).then(
  ({ stop }) => stop(),
  ({ message }) => message,
);
console.log(JSON.stringify({ first: first.banner, second: second.banner, asked }));
await Promise.all([first.stop(), second.stop()]);
