import { type FileHandle, open } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { resolve, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { Channel } from '../../cluster/link/channel.js';
import { Gate } from '../../cluster/link/gate.js';
import type { BlockPolicy } from '../../cluster/protocol.js';
import type { Compressor } from './compression.js';
import { type BlockReply, type BlockRequest, type FileRange, MAX_RANGE_BYTES } from './peering.js';

/** Several executors may share a machine. */
const FURTHER_PORTS = 16;

/** One for the process, since an executor opens a new server each time it joins a driver. */
let compressor: Promise<Compressor> | undefined;

type Peer = Channel<BlockReply, BlockRequest>;

/** Gives other executors the files of this one's folder. It holds one range at a time for each of them. */
export class BlockServer {
  private readonly gate: Gate<undefined>;
  private readonly peers = new Set<Peer>();

  constructor(
    private readonly folder: string,
    key: string,
    private readonly policy: BlockPolicy,
  ) {
    this.gate = new Gate({ key, tls: policy.tls, deadline: policy.timeout, admit: ({ socket }) => this.serve(socket) });
  }

  /** Gives the port. */
  async open(host: string): Promise<number> {
    const first = this.policy.port;
    for (let port = first; ; port++) {
      try {
        return await this.gate.open({ host, port });
      } catch (cause) {
        const { code, message } = cause as NodeJS.ErrnoException;
        if (code === 'EADDRINUSE' && first > 0 && port < first + FURTHER_PORTS) continue;
        throw new Error(`cannot listen for other executors (spark.blockManager.port): ${message}`, { cause });
      }
    }
  }

  close(): void {
    this.gate.close();
    for (const peer of this.peers) peer.close();
  }

  private serve(socket: Socket): void {
    let turn = Promise.resolve();
    const peer: Peer = new Channel(socket, {
      message: (request) => void (turn = turn.then(() => this.answer(peer, request))),
      closed: () => this.peers.delete(peer),
    });
    this.peers.add(peer);
  }

  private async answer(peer: Peer, request: BlockRequest): Promise<void> {
    let file: { readonly path: string; readonly handle: FileHandle } | undefined;
    try {
      for (const range of request.ranges) {
        await peer.drained();
        if (!peer.isOpen) return;
        if (file?.path !== range.path) {
          await file?.handle.close();
          file = { path: range.path, handle: await open(this.checked(range.path), 'r') };
        }
        const payload = await this.read(file.handle, range);
        peer.send({ kind: 'range', checksum: crc32(payload) }, payload);
      }
    } catch (error) {
      peer.send({ kind: 'failed', reason: (error as Error).message });
    } finally {
      await file?.handle.close().catch(() => {});
    }
  }

  private checked(path: string): string {
    if (resolve(path).startsWith(this.folder + sep)) return resolve(path);
    throw new Error("the file is not in this executor's folder");
  }

  private async read(handle: FileHandle, { start, bytes }: FileRange): Promise<Uint8Array> {
    if (!(bytes > 0 && bytes <= MAX_RANGE_BYTES)) throw new Error(`a range cannot have ${bytes} bytes`);
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(bytes), 0, bytes, start);
    if (bytesRead < bytes) throw new Error('the file is cut short');
    if (!this.policy.compress) return buffer;
    compressor ??= import('./compression.js').then(({ Compressor }) => new Compressor());
    return (await compressor).compress(buffer);
  }
}
