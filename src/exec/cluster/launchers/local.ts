import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { SECRET_VARIABLE } from '../secret.js';
import { EXECUTOR_NODE_FLAGS, type OpenLauncher } from './launcher.js';

/** The script behind the `bulti` command. */
export const BULTI_SCRIPT = fileURLToPath(new URL('../../../../bin/bulti.js', import.meta.url));

const MIN_START_TIMEOUT = 10_000;

export const openLocal: OpenLauncher = ({ secret, settings }) => ({
  isLocal: true,
  startTimeout: Math.max(MIN_START_TIMEOUT, settings['spark.network.timeout']),
  launch({ flags, output }) {
    const child = spawn(process.execPath, [...EXECUTOR_NODE_FLAGS, BULTI_SCRIPT, 'executor', ...flags], {
      env: { ...process.env, ...settings['spark.executorEnv.*'], [SECRET_VARIABLE]: secret },
      // Out of the terminal's process group and writing only through the driver, so Ctrl-C is the driver's alone.
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (text: string) => output.printed(stream, text));
    }
    child.on('close', () => output.flush());
    const exited = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('exit', (code, signal) =>
        resolve(signal ? `it was killed by ${signal}` : `it exited with code ${code}`),
      );
    });
    return { pid: child.pid, exited, kill: () => child.pid !== undefined && child.kill('SIGKILL') };
  },
});
