import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { ExecutorOutput } from './executor-output.js';
import { SECRET_VARIABLE } from './protocol.js';

export interface LaunchRequest {
  readonly executorId: string;
  /** HOST:PORT */
  readonly driver: string;
  readonly secret: string;
  /** Takes what it prints. */
  readonly output: ExecutorOutput;
}

export interface LaunchedProcess {
  readonly pid: number | undefined;
  /** Says how the process ended. */
  readonly exited: Promise<string>;
  kill(): void;
}

/** Starts an executor somewhere. The executor then dials the driver. */
export interface Launcher {
  launch(request: LaunchRequest): LaunchedProcess;
}

const MAIN = fileURLToPath(new URL('../executor/main.js', import.meta.url));
/** Rows live in WebAssembly memory, so a large young generation would only add to the resident size. */
const NODE_FLAGS = ['--max-semi-space-size=2'];

export const localLauncher: Launcher = {
  launch({ executorId, driver, secret, output }) {
    const child = spawn(process.execPath, [...NODE_FLAGS, MAIN, driver, executorId], {
      env: { ...process.env, [SECRET_VARIABLE]: secret },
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
};
