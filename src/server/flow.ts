// Keeps a long stream from filling memory, or from holding the event loop.
import type { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** How much output is gathered before it is written. */
export const WRITE_BYTES = 64 * 1024;

const TURN_MILLISECONDS = 5;

/** Awaiting what is already there never lets other sockets in, so a busy loop must give way by the clock. */
export class Pacer {
  private turnStart: number | undefined;

  async giveWay(): Promise<void> {
    if (this.turnStart === undefined) {
      this.turnStart = performance.now();
      setImmediate(() => (this.turnStart = undefined));
    } else if (performance.now() - this.turnStart > TURN_MILLISECONDS) {
      await nextTurn();
    }
  }
}

/** Settles when the stream can take more, or has closed. */
export function drained(stream: Writable): Promise<void> {
  return new Promise((resolve) => {
    if (!stream.writableNeedDrain || stream.destroyed) return resolve();
    const settle = () => {
      stream.off('drain', settle).off('close', settle);
      resolve();
    };
    stream.on('drain', settle).on('close', settle);
  });
}
