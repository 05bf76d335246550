// Runs a command against a fresh server, which PGHOST, PGPORT, PGUSER and PGDATABASE name.
// Usage: node scripts/with-server.js COMMAND [ARGUMENT]...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startServer } from '../test/support/server.js';

const [command, ...args] = process.argv.slice(2);
const server = await startServer();
try {
  const env = { ...process.env, PGHOST: '127.0.0.1', PGPORT: server.port, PGUSER: 'bulti', PGDATABASE: 'bulti' };
  const [code] = await once(spawn(command, args, { env, stdio: 'inherit' }), 'exit');
  process.exitCode = code ?? 1;
} finally {
  await server.stop();
}
