import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { type Address, isLoopback, withoutMapping } from '../cluster/link/address.js';
import { Channel } from '../cluster/link/channel.js';
import { deriveKey } from '../cluster/link/handshake.js';
import { sayLast } from '../cluster/link/last-words.js';
import type { DriverMessage, ExecutorConfig, ExecutorMessage } from '../cluster/protocol.js';
import { createScratchFolder, removeScratchFolder, removeStaleScratch } from '../cluster/scratch.js';
import { BlockServer } from '../shuffle/network/block-server.js';
import { Executor } from './executor.js';

export interface MemberOptions {
  readonly driver: Address;
  readonly secret: string;
  /** Given by a driver that launched it. */
  readonly launchId?: string;
  /** Where its folder goes, if not where the driver says. */
  readonly localDirectory?: string;
  /** What other executors dial, if not the address that it has towards the driver. */
  readonly host?: string;
  /** Aborted to have it drain. */
  readonly stopSignal?: AbortSignal;
}

export type Parting =
  /** On purpose, on one side or the other. */
  | { readonly kind: 'dismissed' }
  | { readonly kind: 'lost'; readonly reason: string }
  /** Joining again would end the same way. */
  | { readonly kind: 'failed'; readonly reason: string };

/** A driver may be cut off between its proof and its first word. */
const WELCOME_DEADLINE = 30_000;
/** How long its threads have to stop. One that may join again must not be killed for a moment's delay. */
const STOP_GRACE = { launched: 300, joined: 10_000 };

/** An executor's time with one driver, which ends with the main thread's connection. Nothing of it is kept for the next. */
export class Membership {
  /** Resolves when its threads, its port and its files are gone. */
  readonly ended: Promise<Parting>;

  private readonly channel: Channel<ExecutorMessage, DriverMessage>;
  private readonly timers: NodeJS.Timeout[] = [];
  private settling: Promise<void> | undefined;
  private executor: Executor | undefined;
  private blockServer: BlockServer | undefined;
  private parting: Parting | undefined;
  private silence = 0;
  private drainTimeout = 0;

  constructor(
    private readonly socket: Socket,
    private readonly options: MemberOptions,
  ) {
    const drain = () => this.drain();
    let closed!: (error: Error | undefined) => void;
    this.ended = new Promise<Error | undefined>((resolve) => (closed = resolve)).then(async (error) => {
      options.stopSignal?.removeEventListener('abort', drain);
      await this.settling;
      this.timers.forEach(clearTimeout);
      this.blockServer?.close();
      await this.executor?.stop(options.launchId === undefined ? STOP_GRACE.joined : STOP_GRACE.launched);
      return this.parting ?? { kind: 'lost', reason: error?.message ?? 'the connection closed' };
    });
    this.channel = new Channel(socket, { closed, message: (message) => this.receive(message) });
    options.stopSignal?.addEventListener('abort', drain);
    const giveUp = () => this.settling ?? this.part({ kind: 'lost', reason: 'it sent no welcome' });
    this.timers.push(setTimeout(giveUp, WELCOME_DEADLINE));
  }

  private receive(message: DriverMessage): void {
    this.silence = 0;
    switch (message.kind) {
      case 'welcome':
        this.settling = this.settle(message.config).catch(({ message: reason }: Error) =>
          this.send({ kind: 'broken', reason }),
        );
        return;
      case 'refused':
        return this.part({ kind: 'failed', reason: message.reason });
      case 'dismissed':
        return this.part({ kind: 'dismissed' });
      case 'heartbeat':
        return;
      case 'cancel':
        return this.executor?.cancel(message.slot, message.attemptId);
      case 'removeFiles':
        return this.executor?.removeFilesOf(message.queryId);
    }
  }

  private send(message: ExecutorMessage): void {
    if (message.kind !== 'broken') return this.channel.send(message);
    this.parting ??= { kind: 'failed', reason: message.reason };
    sayLast(this.socket, message);
  }

  private async settle(config: ExecutorConfig): Promise<void> {
    const { executorId, sharesDisk, blocks: policy } = config;
    const { secret, driver, localDirectory } = this.options;
    const root = localDirectory ?? (config.scratchRoot || tmpdir());
    const scratchDirectory = createScratchFolder(root);
    const key = deriveKey(secret, `blocks of ${policy.applicationId}`);
    const { host, bindAddress } = this.whereabouts(config);
    this.blockServer = new BlockServer(scratchDirectory, key, policy);
    const port = await this.blockServer.open(bindAddress).catch(async (error) => {
      await removeScratchFolder(scratchDirectory);
      throw error;
    });
    this.channel.send({ kind: 'settled', scratchDirectory, host, port });
    const peering = { executorId, sharesDisk, key, policy, driverHost: driver.host };
    this.executor = new Executor({ ...config, scratchDirectory, peering }, config.cores, {
      send: (message) => this.send(message),
      forSlot: (slot) => ({ driver, secret, greeting: { applicationId: policy.applicationId, executorId, slot } }),
      outOfReach: (reason) => this.part({ kind: 'lost', reason }),
    });
    this.drainTimeout = config.drainTimeout;
    this.timers.push(setInterval(() => this.beat(config), config.heartbeatInterval));
    this.beat(config);
    await removeStaleScratch(root);
  }

  private whereabouts({ blocks }: ExecutorConfig): { host?: string; bindAddress: string } {
    const { host } = this.options;
    const own = withoutMapping(this.socket.localAddress ?? '');
    if (host !== undefined) return { host, bindAddress: own.includes(':') ? '::' : '0.0.0.0' };
    return isLoopback(own) ? { bindAddress: blocks.driverBindAddress } : { host: own, bindAddress: own };
  }

  /** Silence is counted in beats, so that a pause of this process is not taken for one of the driver. */
  private beat({ heartbeatInterval, driverTimeout }: ExecutorConfig): void {
    this.channel.send({ kind: 'heartbeat', residentBytes: process.memoryUsage.rss() });
    if (driverTimeout > 0 && (this.silence += heartbeatInterval) > driverTimeout)
      this.part({ kind: 'lost', reason: `it was silent for ${driverTimeout} ms` });
  }

  private drain(): void {
    this.channel.send({ kind: 'draining' });
    this.timers.push(setTimeout(() => this.part({ kind: 'dismissed' }), this.drainTimeout));
  }

  private part(parting: Parting): void {
    this.parting ??= parting;
    this.channel.close();
  }
}
