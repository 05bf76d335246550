// Attempts are most of the history's bytes, so their names are written once for a stage.
import type { TaskAttempt } from '../../../catalog/history/records.js';

export function packAttempts(attempts: readonly TaskAttempt[]): string {
  const names = Object.keys(attempts.at(0) ?? {}) as (keyof TaskAttempt)[];
  return JSON.stringify([names, ...attempts.map((attempt) => names.map((name) => attempt[name]))]);
}

export function unpackAttempts(packed: string): TaskAttempt[] {
  const [names, ...rows] = JSON.parse(packed) as [string[], ...unknown[][]];
  return rows.map((row) => {
    const attempt: Record<string, unknown> = {};
    names.forEach((name, i) => (attempt[name] = row[i] ?? undefined));
    return attempt as unknown as TaskAttempt;
  });
}
