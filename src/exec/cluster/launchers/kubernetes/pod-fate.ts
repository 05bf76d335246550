// Reads from a pod's status what has become of its executor.
import type { V1ContainerStatus, V1Pod } from '@kubernetes/client-node';
import { lastWords } from '../placement.js';

export type Fate =
  | { readonly kind: 'running' }
  /** `isUsual` for a step that every pod takes. */
  | { readonly kind: 'waiting'; readonly text: string; readonly isUsual: boolean }
  /** It will not start unless someone changes something. */
  | { readonly kind: 'stuck'; readonly text: string }
  | { readonly kind: 'ended'; readonly text: string; readonly printed?: string };

const STUCK = /^(ErrImage|ImagePullBackOff|ImageInspectError|InvalidImageName|(Create|Run)Container\w*Error)/;

const told = ({ reason, message }: { reason?: string; message?: string }): string =>
  [reason, message].filter(Boolean).join(': ');

/** Why Kubernetes is taking it away: a drain of its node, a preemption, a taint. */
function disruptionOf({ status }: V1Pod): string {
  const condition = status?.conditions?.find(({ type, status }) => type === 'DisruptionTarget' && status === 'True');
  return condition ? ` (${told(condition)})` : '';
}

export const deletionOf = (pod: V1Pod): string => `was deleted${disruptionOf(pod)}`;

function endOf({ state }: V1ContainerStatus): string {
  const { reason, exitCode, message } = state!.terminated!;
  if (reason === 'OOMKilled') return 'ran out of memory (OOMKilled); raise spark.executor.memoryOverhead';
  const words = lastWords(message ?? '');
  return `exited with code ${exitCode}${words && `: ${words}`}`;
}

/** The texts go on from the pod's name. */
export function fateOf(pod: V1Pod, containerName: string): Fate {
  const { status = {}, metadata } = pod;
  const { phase, initContainerStatuses: before = [] } = status;
  const own = status.containerStatuses?.find(({ name }) => name === containerName);
  const printed = own?.state?.terminated?.message;
  // The pod's own reason, such as Evicted, explains its container's end.
  if (phase === 'Failed' && status.reason) return { kind: 'ended', text: `failed: ${told(status)}`, printed };
  // While it is being deleted, its executor may still be draining.
  if (metadata?.deletionTimestamp && !own?.state?.running && own?.state?.terminated?.reason !== 'OOMKilled')
    return { kind: 'ended', text: deletionOf(pod), printed };
  // A sidecar may keep the pod running.
  if (own?.state?.terminated) return { kind: 'ended', text: endOf(own) + disruptionOf(pod), printed };
  if (phase === 'Failed' || phase === 'Succeeded') {
    const failed = before.find(({ state }) => state?.terminated?.exitCode);
    const text = failed ? `failed: its init container ${failed.name} ${endOf(failed)}` : `has ${phase.toLowerCase()}`;
    return { kind: 'ended', text: text + disruptionOf(pod) };
  }
  if (own?.state?.running) return { kind: 'running' };

  const waits = [...before, ...(status.containerStatuses ?? [])].flatMap(({ state }) => state?.waiting ?? []);
  const stuck = waits.find(({ reason = '' }) => STUCK.test(reason));
  if (stuck) return { kind: 'stuck', text: `cannot start: ${told(stuck)}` };
  // An autoscaler may yet bring a node.
  const unplaced = status.conditions?.find(({ type, status }) => type === 'PodScheduled' && status === 'False');
  if (unplaced) return { kind: 'waiting', text: `has no node: ${told(unplaced)}`, isUsual: false };
  return { kind: 'waiting', text: `is pending${waits.length > 0 ? `: ${told(waits[0])}` : ''}`, isUsual: true };
}
