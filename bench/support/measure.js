import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timed(work) {
  const start = performance.now();
  const value = await work();
  return { value, milliseconds: performance.now() - start };
}

/** The largest that a process's resident size has been, in MB. NaN where there is no /proc. */
export function peakMegabytes(pid) {
  const status = `/proc/${pid}/status`;
  return existsSync(status) ? Number(/VmHWM:\s*(\d+) kB/.exec(readFileSync(status, 'utf8'))?.[1]) / 1024 : NaN;
}

export const machine = () => `${cpus()[0]?.model}, ${availableParallelism()} CPUs, Node ${process.versions.node}`;

export const figure = (number, decimals = 0) => (Number.isFinite(number) ? number.toFixed(decimals) : 'n/a');
