// Runs a command against a fresh server, which PGHOST, PGPORT, PGUSER and PGDATABASE name.
// With BULTI_PASSWORD set, the server asks for that password, and PGPASSWORD gives it.
// Usage: node scripts/with-server.js COMMAND [ARGUMENT]...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startServer } from '../test/support/server.js';

const [command, ...args] = process.argv.slice(2);
const password = process.env.BULTI_PASSWORD;
const server = await startServer({ password });
try {
  const env = { ...process.env, PGHOST: '127.0.0.1', PGPORT: server.port, PGUSER: 'bulti', PGDATABASE: 'bulti' };
  if (password) env.PGPASSWORD = password;
  const [code] = await once(spawn(command, args, { env, stdio: 'inherit' }), 'exit');
  process.exitCode = code ?? 1;
} finally {
  await server.stop();
}
