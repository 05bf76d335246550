import type { V1Pod } from '@kubernetes/client-node';
import type { Settings } from '../../../../catalog/settings/settings.js';
import { log } from '../../../log.js';
import type { LaunchRequest } from '../launcher.js';
import { Placement } from '../placement.js';
import type { Api } from './api.js';
import type { Blueprint } from './blueprint.js';
import { deletionOf, fateOf } from './pod-fate.js';
import type { PodListener } from './pod-watch.js';

interface Pod {
  readonly placement: Placement;
  stage: 'queued' | 'requested' | 'created';
  /** Its executor's container has ended. */
  isOver: boolean;
}

/** The executors' pods: creates them in batches, tells their placements what becomes of them, and deletes them. */
export class Pods implements PodListener {
  private readonly wanted = new Map<string, Pod>();
  private readonly creations = new Set<Promise<void>>();
  private readonly deletions = new Set<string>();
  private readonly keepsEnded: boolean;
  /** How many more the present batch may take. */
  private allowance = 0;
  private nextBatch: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly api: Api,
    private readonly blueprint: Blueprint,
    private readonly settings: Settings,
  ) {
    this.keepsEnded = !settings['spark.kubernetes.executor.deleteOnTermination'];
  }

  launch(request: LaunchRequest): Placement {
    const name = this.blueprint.podName(request.executorId);
    const placement = new Placement(request, { release: () => this.release(name) });
    this.wanted.set(name, { placement, stage: 'queued', isOver: false });
    this.createBatch();
    return placement;
  }

  /** Resolves when no more pods can appear. Those that are left are the caller's to delete. */
  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.nextBatch);
    await Promise.all(this.creations);
  }

  expected(): string[] {
    return [...this.wanted].flatMap(([name, { stage }]) => (stage === 'created' ? name : []));
  }

  vanished(name: string): void {
    this.wanted.get(name)?.placement.end(`pod ${name} was deleted`);
  }

  changed(seen: V1Pod, isGone: boolean): void {
    const { name = '', deletionTimestamp } = seen.metadata ?? {};
    const fate = fateOf(seen, this.blueprint.containerName);
    const pod = this.wanted.get(name);
    if (!pod) {
      // Its deletion failed, or its creation only seemed to.
      if (!isGone && !deletionTimestamp && !(this.keepsEnded && fate.kind === 'ended')) this.remove(name);
      return;
    }
    const { placement } = pod;
    const { output } = placement.request;
    if (fate.kind === 'ended') {
      pod.isOver = true;
      if (fate.printed) output.printed('stderr', `${fate.printed.trimEnd()}\n`);
      placement.end(`pod ${name} ${fate.text}`);
    } else if (isGone) placement.end(`pod ${name} ${deletionOf(seen)}`);
    else if (fate.kind === 'stuck') placement.end(`pod ${name} ${fate.text}`);
    else if (fate.kind === 'waiting') placement.waits(`pod ${name} ${fate.text}`, fate.isUsual);
    else placement.waits(`pod ${name} is running on node ${seen.spec?.nodeName}`, true);
  }

  private createBatch(): void {
    for (const [name, pod] of this.wanted) {
      if (pod.stage !== 'queued') continue;
      if (!this.nextBatch) this.beginBatch();
      if (this.allowance === 0) return;
      this.allowance--;
      const creation = this.create(name, pod).finally(() => this.creations.delete(creation));
      this.creations.add(creation);
    }
  }

  private beginBatch(): void {
    this.allowance = this.settings['spark.kubernetes.allocation.batch.size'];
    this.nextBatch = setTimeout(() => {
      this.nextBatch = undefined;
      this.createBatch();
    }, this.settings['spark.kubernetes.allocation.batch.delay']);
  }

  private async create(name: string, pod: Pod): Promise<void> {
    const { placement } = pod;
    const { executorId, flags, output } = placement.request;
    pod.stage = 'requested';
    output.note(`pod ${name} in namespace ${this.api.namespace}`);
    try {
      await this.api.createPod(this.blueprint.pod(executorId, flags));
    } catch (error) {
      // If the pod exists after all, the watch will show it.
      return placement.end((error as Error).message);
    }
    pod.stage = 'created';
    if (placement.hasEnded) this.discard(name, pod);
  }

  private release(name: string): void {
    const pod = this.wanted.get(name)!;
    this.wanted.delete(name);
    if (pod.stage === 'created') this.discard(name, pod);
  }

  private discard(name: string, { isOver }: Pod): void {
    // At shutdown one request then serves for all.
    if (!(this.keepsEnded && isOver)) setImmediate(() => this.remove(name));
  }

  private remove(name: string): void {
    if (this.isStopped || this.deletions.has(name)) return;
    this.deletions.add(name);
    void this.api
      .deletePod(name)
      .catch(({ message: reason }: Error) => this.isStopped || log.write('warn', 'pod not deleted', { name, reason }))
      .then(() => this.deletions.delete(name));
  }
}
