// What storage calls need to know of the thread that makes them, so that no format has to pass it down.
import { tmpdir } from 'node:os';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { DEFAULT_SETTINGS } from '../../catalog/settings/settings.js';
import { STORAGE_SETTINGS, type StorageSettings } from '../../catalog/settings/storage.js';

interface ThreadContext {
  readonly settings: StorageSettings;
  readonly scratchDirectory: string;
  checkCancelled(): void;
}

const SHARED_SETTINGS = 'bulti.storage';

let task: ThreadContext | undefined;

/** For a slot, before each task. */
export function enterTask(context: ThreadContext): void {
  task = context;
}

/** For the driver. It holds for this thread, and for the side threads that it starts from now on. */
export function shareStorageSettings(settings: StorageSettings): void {
  const names = Object.keys(STORAGE_SETTINGS) as (keyof StorageSettings)[];
  setEnvironmentData(SHARED_SETTINGS, Object.fromEntries(names.map((name) => [name, settings[name]])));
}

export const threadContext = (): ThreadContext =>
  task ?? {
    settings: (getEnvironmentData(SHARED_SETTINGS) as StorageSettings | undefined) ?? DEFAULT_SETTINGS,
    scratchDirectory: tmpdir(),
    // A side thread is cancelled by ending it, which ends its I/O thread too.
    checkCancelled: () => undefined,
  };
