import { setTimeout as sleep } from 'node:timers/promises';

/** Runs for hours, and sends nothing meanwhile. */
export const ENDLESS_QUERY = 'SELECT count(*) FROM range(10000000000000) WHERE id % 7 = id % 11 + 20';

/** Divides by zero at its last row, after far more than the driver holds back. */
export const FAILS_LATE = "SELECT 1 / (id - 39999) AS n, repeat('x', 400) || id AS padding FROM range(0, 40000, 1, 1)";

export async function until(condition, what, { milliseconds = 20_000, interval = 10 } = {}) {
  const deadline = Date.now() + milliseconds;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`);
    await sleep(interval);
  }
}

export async function runningTasks(connection) {
  const [[count]] = await connection.rows('SELECT sum(running_tasks) FROM system.executors');
  return Number(count);
}

export const untilBusy = (connection) => until(async () => (await runningTasks(connection)) > 0, 'a task runs');
export const untilIdle = (connection) => until(async () => (await runningTasks(connection)) === 0, 'no task runs');
