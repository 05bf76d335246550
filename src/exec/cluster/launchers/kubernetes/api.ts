// The calls that the driver makes. The Role in deploy/kubernetes/rbac.yaml allows these and no others.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  ApiException,
  type ConfigurationOptions,
  CoreV1Api,
  Observable,
  type V1Pod,
  type V1PodList,
  type V1Secret,
  Watch,
} from '@kubernetes/client-node';
import type { Access } from './access.js';
import { explained, mayPass, unlessMissing, unlessTaken } from './api-errors.js';

const ATTEMPTS = 6;
const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 10_000;
/** A pod is deleted only when its executor has nothing to finish. At 0 the API would not wait for its node. */
const GRACE_SECONDS = 1;
const WATCH_SECONDS = 300;
/** A connection that outlasts the server's own limit by this much is dead. */
const WATCH_MARGIN_SECONDS = 15;

/** One namespace of an API server. */
export class Api {
  readonly namespace: string;

  private readonly core: CoreV1Api;
  private readonly closing = new AbortController();

  constructor(
    private readonly access: Access,
    private readonly timeout: number,
  ) {
    this.namespace = access.namespace;
    this.core = access.config.makeApiClient(CoreV1Api);
    setMaxListeners(0, this.closing.signal);
  }

  /** Ends the calls under way, and fails later ones. */
  close(): void {
    this.closing.abort();
  }

  readPod(name: string): Promise<V1Pod> {
    const { core, namespace } = this;
    return this.call(`read pod ${name}`, (options) => core.readNamespacedPod({ namespace, name }, options));
  }

  listPods(labelSelector: string): Promise<V1PodList> {
    const { core, namespace } = this;
    return this.call('list pods', (options) => core.listNamespacedPod({ namespace, labelSelector }, options));
  }

  /** No name is used twice, so one that is taken was taken by an attempt whose answer was lost. */
  async createPod(body: V1Pod, dryRun?: 'All'): Promise<void> {
    const request = { namespace: this.namespace, body, dryRun, fieldValidation: 'Strict' };
    await this.call('create a pod', (options) => this.core.createNamespacedPod(request, options)).catch(unlessTaken);
  }

  async deletePod(name: string): Promise<void> {
    const request = { namespace: this.namespace, name, gracePeriodSeconds: GRACE_SECONDS };
    await this.call('delete a pod', (options) => this.core.deleteNamespacedPod(request, options)).catch(unlessMissing);
  }

  async deletePods(labelSelector: string, fieldSelector?: string): Promise<void> {
    const request = { namespace: this.namespace, labelSelector, fieldSelector, gracePeriodSeconds: GRACE_SECONDS };
    await this.call('delete pods', (options) => this.core.deleteCollectionNamespacedPod(request, options));
  }

  /** Takes the place of any Secret of its name. */
  async putSecret(body: V1Secret): Promise<void> {
    const { core, namespace } = this;
    await this.deleteSecret(body.metadata!.name!);
    await this.call('create a Secret', (options) => core.createNamespacedSecret({ namespace, body }, options)).catch(
      unlessTaken,
    );
  }

  async deleteSecret(name: string): Promise<void> {
    const request = { namespace: this.namespace, name };
    await this.call('delete a Secret', (options) => this.core.deleteNamespacedSecret(request, options)).catch(
      unlessMissing,
    );
  }

  /** Resolves when the server has accepted the watch. `ended` resolves when that is over, for whatever reason. */
  async watchPods(
    query: { labelSelector: string; resourceVersion?: string },
    changed: (pod: V1Pod, isGone: boolean) => void,
  ): Promise<{ ended: Promise<void> }> {
    let end!: (error?: unknown) => void;
    const ended = new Promise<unknown>((resolve) => (end = resolve));
    const request = await new Watch(this.access.config).watch(
      `/api/v1/namespaces/${encodeURIComponent(this.namespace)}/pods`,
      { ...query, timeoutSeconds: WATCH_SECONDS },
      // An ERROR is mostly a 410: the version has left the server's history.
      (type, pod: V1Pod) => (type === 'ERROR' ? end() : changed(pod, type === 'DELETED')),
      end,
    );
    if (request.signal.aborted) throw explained(this.access, 'watch pods', await ended);
    const over = this.within(1000 * (WATCH_SECONDS + WATCH_MARGIN_SECONDS), (signal) => {
      if (signal.aborted) end();
      signal.addEventListener('abort', end);
      return ended;
    });
    return { ended: over.then(() => request.abort()) };
  }

  private async within<Result>(limit: number, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    const abort = () => controller.abort();
    const timer = setTimeout(abort, limit);
    if (this.closing.signal.aborted) abort();
    this.closing.signal.addEventListener('abort', abort);
    try {
      return await work(controller.signal);
    } finally {
      clearTimeout(timer);
      this.closing.signal.removeEventListener('abort', abort);
    }
  }

  private async call<Result>(what: string, send: (options: ConfigurationOptions) => Promise<Result>): Promise<Result> {
    const { signal: closing } = this.closing;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.within(this.timeout, (signal) => send(abortedBy(signal)));
      } catch (error) {
        if (attempt === ATTEMPTS || closing.aborted || !mayPass(error)) throw explained(this.access, what, error);
        const asked = error instanceof ApiException ? 1000 * Number(error.headers['retry-after']) : 0;
        const pause = Math.min(asked || FIRST_PAUSE * 2 ** (attempt - 1), LONGEST_PAUSE);
        await sleep(pause, undefined, { signal: closing }).catch(() => {});
      }
    }
  }
}

const abortedBy = (signal: AbortSignal): ConfigurationOptions => ({
  middleware: [
    {
      pre(request) {
        request.setSignal(signal);
        return new Observable(Promise.resolve(request));
      },
      post: (response) => new Observable(Promise.resolve(response)),
    },
  ],
});
