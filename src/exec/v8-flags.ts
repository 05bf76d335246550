import { setFlagsFromString } from 'node:v8';

/** Later versions of V8 lack some of these, and have a middle tier of their own. */
const FOR_NODE_20 = [
  // Optimizing lukewarm code takes a core from the query.
  '--interrupt-budget=600000',
  // Most code runs a few times in each query: too seldom to leave the interpreter, or to keep its bytecode.
  '--always-sparkplug',
  '--no-flush-bytecode',
];

/** For the driver and the executors, whose rows are in WebAssembly memory and whose JavaScript mostly runs once a batch. */
export function tuneV8(): void {
  // A roomy heap would only add to the resident size.
  setFlagsFromString('--heap-growing-percent=50');
  if (process.versions.v8.startsWith('11.3.')) for (const flag of FOR_NODE_20) setFlagsFromString(flag);
}
