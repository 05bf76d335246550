// Serves on the given address with a certificate, and prints what plain and encrypted clients get in each mode.
import { rmSync } from 'node:fs';
import { makeCertificate } from '../support/certificate.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { connectHive } from './hive.js';

const [host] = process.argv.slice(2);
const directory = temporaryDirectory();
const password = 'secret';
const server = await startServer({
  executors: 1,
  password,
  flags: ['--host', host, ...makeCertificate(directory).flags],
});

async function outcome(mode, ssl) {
  const hive = await connectHive(server, { mode, host, password, options: { ssl } });
  const [[address]] = await (await hive.open()).rows('SELECT inet_client_addr()');
  return address;
}

const outcomes = [];
for (const ssl of [false, true]) {
  for (const mode of ['nosasl', 'sasl']) outcomes.push(await outcome(mode, ssl).catch(({ message }) => message));
}
console.log(JSON.stringify(outcomes));
await server.stop();
rmSync(directory, { recursive: true });
