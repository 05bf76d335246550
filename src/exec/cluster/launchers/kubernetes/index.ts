import type { V1OwnerReference } from '@kubernetes/client-node';
import { log } from '../../../log.js';
import type { OpenLauncher } from '../launcher.js';
import { accessOf } from './access.js';
import { Api } from './api.js';
import type { ApiError } from './api-errors.js';
import { Blueprint } from './blueprint.js';
import { followPods } from './pod-watch.js';
import { Pods } from './pods.js';

const NOT_ENDED = 'status.phase!=Succeeded,status.phase!=Failed';

/** What a pod owns is deleted with it, even if the driver in it had no time to. */
async function ownedBy(api: Api, name: string): Promise<V1OwnerReference[]> {
  const { metadata } = await api.readPod(name).catch((cause: ApiError) => {
    throw new Error(`${cause.message} (spark.kubernetes.driver.pod.name)`, { cause });
  });
  return [{ apiVersion: 'v1', kind: 'Pod', name, uid: metadata!.uid!, controller: true }];
}

export const openKubernetes: OpenLauncher = async (options) => {
  const { master, settings } = options;
  const requestTimeout = settings['spark.kubernetes.driver.requestTimeout'];
  const api = new Api(accessOf(master, settings), requestTimeout);
  const driverPod = settings['spark.kubernetes.driver.pod.name'];
  const blueprint = new Blueprint(options, driverPod ? await ownedBy(api, driverPod) : undefined);
  const pods = new Pods(api, blueprint, settings);
  const watching = new AbortController();
  const removePods = () =>
    api.deletePods(
      blueprint.lastingSelector,
      settings['spark.kubernetes.executor.deleteOnTermination'] ? undefined : NOT_ENDED,
    );

  try {
    // A pod that would be refused stops the server now, and not its first query.
    await api.createPod(blueprint.pod('0', []), 'All').catch((error: ApiError) => {
      if (!error.isOverQuota) throw error;
    });
    await removePods();
    await followPods(api, blueprint.selector, pods, watching.signal);
    await api.putSecret(blueprint.secret());
  } catch (error) {
    watching.abort();
    api.close();
    throw error;
  }

  return {
    isLocal: false,
    startTimeout: settings['spark.kubernetes.allocation.executor.timeout'] || Infinity,
    launch: (request) => pods.launch(request),
    async close() {
      watching.abort();
      const deadline = setTimeout(() => api.close(), requestTimeout);
      const removals = [pods.stop().then(removePods), api.deleteSecret(blueprint.secretName)];
      for (const removal of await Promise.allSettled(removals)) {
        if (removal.status === 'rejected')
          log.write('warn', 'clean-up is left to the next start', { reason: (removal.reason as Error).message });
      }
      clearTimeout(deadline);
      api.close();
    },
  };
};
