import { storedTheme } from '../stored.js';

export function restoreTheme(): void {
  document.documentElement.dataset.theme = storedTheme.get() ?? 'system';
}

/** Toggling back to the system's choice follows the system again. */
export function toggleTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (storedTheme.get() ?? system) === 'dark' ? 'light' : 'dark';
  storedTheme.set(next === system ? undefined : next);
  restoreTheme();
}
