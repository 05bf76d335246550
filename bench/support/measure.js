import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timed(work) {
  const start = performance.now();
  const value = await work();
  return { value, milliseconds: performance.now() - start };
}

function procNumber(pid, file, pattern) {
  const path = `/proc/${pid}/${file}`;
  return existsSync(path) ? Number(pattern.exec(readFileSync(path, 'utf8'))?.[1]) : NaN;
}

/** The largest that a process's resident size has been, in MB. NaN where there is no /proc. */
export const peakMegabytes = (pid) => procNumber(pid, 'status', /VmHWM:\s*(\d+) kB/) / 1024;

export const residentMegabytes = (pid) => procNumber(pid, 'status', /VmRSS:\s*(\d+) kB/) / 1024;

/** The processor time of a process's main thread. */
export const mainThreadMilliseconds = (pid) => procNumber(pid, 'schedstat', /^(\d+)/) / 1e6;

export const machine = () => `${cpus()[0]?.model}, ${availableParallelism()} CPUs, Node ${process.versions.node}`;

export const figure = (number, decimals = 0) => (Number.isFinite(number) ? number.toFixed(decimals) : 'n/a');
