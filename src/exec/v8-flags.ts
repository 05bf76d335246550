import { setFlagsFromString } from 'node:v8';

/** For the driver and the executors, whose rows are in WebAssembly memory and whose JavaScript mostly runs once a batch. */
export function tuneV8(): void {
  // A roomy heap would only add to the resident size.
  setFlagsFromString('--heap-growing-percent=50');
  // Optimizing lukewarm code takes a core from the query. Later versions of V8 lack this flag.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1500000');
}
