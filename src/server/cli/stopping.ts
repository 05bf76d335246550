import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '../../exec/log.js';
import type { Listener } from '../net/listener.js';
import type { Database } from '../session/database.js';

const POLL_MILLISECONDS = 25;
/** Lets a client that has just had its last rows close its statement. */
const QUIET_MILLISECONDS = 250;

/** SIGINT stops the server at once, and SIGTERM when its statements have finished. */
export class Stopping {
  /** Resolves to the first signal. */
  readonly requested: Promise<NodeJS.Signals>;

  private isInterrupted = false;

  /** The handlers stay: under `npm start`, one Ctrl-C arrives twice, from the terminal and from npm. */
  constructor() {
    process.on('SIGINT', () => (this.isInterrupted = true));
    this.requested = new Promise((resolve) => ['SIGINT', 'SIGTERM'].forEach((signal) => process.on(signal, resolve)));
  }

  /** The ports stay open meanwhile, for probes, cancel requests and the fetching of results. */
  async drain(database: Database, listeners: readonly Listener[]): Promise<void> {
    database.beginToDrain();
    const isBusy = () => database.isBusy || listeners.some((listener) => listener.isBusy());
    const deadline = performance.now() + database.settings['spark.driver.drainTimeout'];
    for (let lastBusy = -Infinity; !this.isInterrupted; await sleep(POLL_MILLISECONDS)) {
      const now = performance.now();
      if (isBusy()) lastBusy = now;
      if (now - lastBusy > QUIET_MILLISECONDS) return;
      if (now < deadline) continue;
      if (lastBusy === now) log.write('warn', 'drain timed out');
      return;
    }
  }
}
