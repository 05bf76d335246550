// Serves on the given address with a certificate, and prints what a plain client and an encrypted one get.
import { rmSync } from 'node:fs';
import { makeCertificate } from '../support/certificate.js';
import { startServer, temporaryDirectory } from '../support/server.js';

const [host] = process.argv.slice(2);
const directory = temporaryDirectory();
const flags = ['--host', host, ...makeCertificate(directory).flags];
const server = await startServer({ executors: 1, password: 'secret', flags });

const outcome = (ssl) =>
  server.connect({ host, ssl }).then(
    async ({ rows }) => (await rows('SELECT inet_client_addr()'))[0][0],
    ({ code }) => code,
  );

console.log(JSON.stringify({ plain: await outcome(false), encrypted: await outcome({ rejectUnauthorized: false }) }));
await server.stop();
rmSync(directory, { recursive: true });
