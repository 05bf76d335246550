import type { MessagePort } from 'node:worker_threads';
import type { SqlError } from '../../../catalog/errors.js';
import { JAVASCRIPT_TAG } from '../../../catalog/user-functions/javascript/tag.js';
import type { SlotOrder, TaskReport } from '../../cluster/protocol.js';
import { FunctionProcess } from './function-process.js';

const IDLE_MILLISECONDS = 60_000;
/** V8 writes a string with one byte a character or with two. */
const TAGS = (['latin1', 'utf16le'] as const).map((encoding) => Buffer.from(JAVASCRIPT_TAG, encoding));

/** Spares the reading of a stage that runs elsewhere. One that only quotes the tag runs just as well apart. */
function callsJavascript({ buffer, byteOffset, byteLength }: Uint8Array): boolean {
  const stage = Buffer.from(buffer, byteOffset, byteLength);
  return TAGS.some((tag) => stage.includes(tag));
}

interface Host {
  readonly process: FunctionProcess;
  readonly stageKeys: Set<number>;
  /** Running or suspended, and all of one query. */
  readonly attempts: Set<number>;
  queryId?: number;
  idleTimer?: NodeJS.Timeout;
}

/**
 * Runs those of a slot's tasks that call users' JavaScript, which can abort a whole process. A process holds the tasks
 * of one query at a time, so its death fails that query alone. There is a second only while the first has suspended tasks.
 */
export class IsolatedTasks {
  private readonly stages = new Map<number, { readonly queryId: number; readonly bytes: Uint8Array }>();
  private readonly hosts = new Set<Host>();
  /** The suspended attempts whose process has died. */
  private readonly lost = new Map<number, SqlError>();
  private running?: { readonly host: Host; readonly attemptId: number };

  constructor(
    private readonly startProcess: () => MessagePort,
    private readonly report: (report: TaskReport, payload?: Uint8Array) => void,
  ) {}

  /** False for an order that the slot's own thread must get. */
  take(order: SlotOrder, payload: Uint8Array): boolean {
    switch (order.kind) {
      case 'stage':
        if (callsJavascript(payload)) this.stages.set(order.stageKey, { queryId: order.queryId, bytes: payload });
        return this.stages.has(order.stageKey);
      case 'launch':
        return this.launch(order, payload);
      case 'resume':
      case 'discard':
        return this.wake(order);
      case 'cancel':
        if (this.running?.attemptId === order.attemptId) this.running.host.process.post(order);
        return false;
      case 'endQuery':
        this.forgetStages(order.queryId);
        for (const { process } of this.hosts) process.post(order);
        return false;
      case 'notify':
        for (const { process } of this.hosts) process.post(order, payload);
        return false;
    }
  }

  private launch(order: SlotOrder & { kind: 'launch' }, input: Uint8Array): boolean {
    const { stageKey, attempt } = order;
    const stage = this.stages.get(stageKey);
    if (!stage) return false;
    const { queryId, bytes } = stage;
    const host = [...this.hosts].find((each) => each.queryId === queryId || each.attempts.size === 0) ?? this.newHost();
    clearTimeout(host.idleTimer);
    if (!host.stageKeys.has(stageKey)) host.process.post({ kind: 'stage', queryId, stageKey }, bytes);
    host.queryId = queryId;
    host.stageKeys.add(stageKey);
    host.attempts.add(attempt.attemptId);
    this.running = { host, attemptId: attempt.attemptId };
    host.process.post(order, input);
    return true;
  }

  private wake(order: SlotOrder & { kind: 'resume' | 'discard' }): boolean {
    const { kind, attemptId } = order;
    const loss = this.lost.get(attemptId);
    if (loss && kind === 'resume') this.report({ kind: 'failed', error: loss.toData() });
    const host = [...this.hosts].find(({ attempts }) => attempts.has(attemptId));
    if (!host) return this.lost.delete(attemptId);
    host.process.post(order);
    if (kind === 'resume') this.running = { host, attemptId };
    else this.release(host, attemptId);
    return true;
  }

  private forgetStages(queryId: number): void {
    for (const [key, stage] of this.stages) {
      if (stage.queryId !== queryId) continue;
      this.stages.delete(key);
      for (const { stageKeys } of this.hosts) stageKeys.delete(key);
    }
  }

  private release(host: Host, attemptId: number): void {
    host.attempts.delete(attemptId);
    if (host.attempts.size === 0) host.idleTimer = setTimeout(() => host.process.stop(), IDLE_MILLISECONDS);
  }

  private newHost(): Host {
    const process = new FunctionProcess(this.startProcess(), {
      report: (report, payload) => this.relay(host, report, payload),
      ended: (error) => this.bury(host, error),
    });
    const host: Host = { process, stageKeys: new Set(), attempts: new Set() };
    this.hosts.add(host);
    return host;
  }

  private relay(host: Host, report: TaskReport, payload?: Uint8Array): void {
    if (this.running?.host !== host) return;
    if (report.kind !== 'chunk') {
      if (report.kind !== 'suspended') this.release(host, this.running.attemptId);
      this.running = undefined;
    }
    this.report(report, payload);
  }

  private bury(host: Host, error: SqlError): void {
    this.relay(host, { kind: 'failed', error: error.toData() });
    for (const attemptId of host.attempts) this.lost.set(attemptId, error);
    clearTimeout(host.idleTimer);
    this.hosts.delete(host);
  }
}
