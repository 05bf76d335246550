import { setTimeout as sleep } from 'node:timers/promises';
import type { V1Pod } from '@kubernetes/client-node';
import { log } from '../../../log.js';
import type { Api } from './api.js';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 15_000;

export interface PodListener {
  /** The names of the pods that are known to have been created. */
  expected(): string[];
  changed(pod: V1Pod, isGone: boolean): void;
  /** It was deleted while no watch was open. */
  vanished(name: string): void;
}

/**
 * Follows pods until `signal` is aborted, and resolves once the first watch is open or rejects if it is refused.
 * Each watch starts from a new list, so the end of one loses nothing, whatever its cause.
 */
export async function followPods(
  api: Api,
  labelSelector: string,
  listener: PodListener,
  signal: AbortSignal,
): Promise<void> {
  async function openWatch() {
    // A pod that is created while the list is on its way need not be in it.
    const missing = new Set(listener.expected());
    const { items, metadata } = await api.listPods(labelSelector);
    for (const pod of items) {
      missing.delete(pod.metadata?.name ?? '');
      listener.changed(pod, false);
    }
    for (const name of missing) listener.vanished(name);
    const query = { labelSelector, resourceVersion: metadata?.resourceVersion };
    return api.watchPods(query, (pod, isGone) => listener.changed(pod, isGone));
  }

  async function keepWatching(watch: { ended: Promise<void> } | undefined): Promise<void> {
    for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      const since = performance.now();
      await watch?.ended;
      // Only a watch that lasted shows that the server is well.
      if (performance.now() - since > pause) pause = FIRST_PAUSE;
      await sleep(pause, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
      const wasBlind = !watch;
      watch = await openWatch().catch(({ message: reason }: Error) => {
        if (!wasBlind && !signal.aborted) log.write('warn', 'pods cannot be watched', { reason });
        return undefined;
      });
      if (watch && wasBlind) log.write('warn', 'pods are watched again');
    }
  }

  void keepWatching(await openWatch());
}
