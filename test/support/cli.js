import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { BULTI } from './server.js';

/** Runs `bulti` to its end. The promise also carries the `child`, for sending it signals. */
export function bulti(args, { input = '', env = {} } = {}) {
  const child = spawn(process.execPath, [BULTI, ...args.map(String)], {
    env: { ...process.env, BULTI_PASSWORD: '', ...env },
  });
  child.stdin.on('error', () => {}).end(input);
  const outcome = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]);
  return Object.assign(
    outcome.then(([[code], stdout, stderr]) => ({ code, stdout, stderr })),
    { child },
  );
}
