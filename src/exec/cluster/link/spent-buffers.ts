// V8 counts buffers against its old generation, so a stream of short-lived ones sets off full collections, which
// would take about half of the driver's time on a large result. A collection of the young generation frees them far more cheaply.
import { collectYoungGarbage } from '../../garbage.js';

/** Each byte received is copied a few times before it is sent on, and all the copies must stay under V8's limit. */
const BYTES_PER_COLLECTION = 2 << 20;

let received = 0;

export function freeSpentBuffers(newBytes: number): void {
  if ((received += newBytes) < BYTES_PER_COLLECTION) return;
  received = 0;
  collectYoungGarbage();
}
