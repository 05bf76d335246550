// What executors say to each other about blocks, and what a slot needs to know to ask.
import type { BlockPolicy } from '../../cluster/protocol.js';
import type { Holder } from '../../cluster/task.js';

/** The most that is read, compressed and sent at a time. */
export const MAX_RANGE_BYTES = 256 * 1024;

export interface FileRange {
  readonly path: string;
  readonly start: number;
  readonly bytes: number;
}

export interface BlockRequest {
  readonly ranges: readonly FileRange[];
}

/** Requests are answered in order, each with a `range` for each of its own, or ending early with `failed`. */
export type BlockReply =
  /** The payload is the range, in Snappy's form if it is shorter. The checksum is of the payload. */
  { readonly kind: 'range'; readonly checksum: number } | { readonly kind: 'failed'; readonly reason: string };

export interface Peering {
  readonly executorId: string;
  readonly sharesDisk: boolean;
  /** Opens the block ports, and not the driver's. */
  readonly key: string;
  readonly driverHost: string;
  readonly policy: BlockPolicy;
}

let own: Peering | undefined;

/** For a slot's thread, as it starts. */
export function enterPeering(peering: Peering): void {
  own = peering;
}

export const peering = (): Peering => own!;

export const isOnOwnDisk = (holder: Holder | undefined): boolean =>
  !holder || holder.executorId === own?.executorId || (holder.sharesDisk && own?.sharesDisk === true);
