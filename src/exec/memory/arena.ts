import type { Memory } from './memory.js';

/** Owns allocations and child arenas, so that whatever ends a task, one `release` returns everything. */
export class Arena {
  /** Held here and in all children. */
  bytes = 0;
  private readonly addresses = new Set<number>();
  private readonly children = new Set<Arena>();
  private readonly cleanups: (() => void)[] = [];

  constructor(
    readonly memory: Memory,
    private readonly parent?: Arena,
  ) {}

  child(): Arena {
    return new Arena(this.memory, this);
  }

  /** Aligned to 64 bytes, and not cleared. */
  allocate(bytes: number): number {
    const address = this.memory.allocate(bytes);
    this.addresses.add(address);
    this.account(this.memory.sizeAt(address));
    return address;
  }

  allocateZeroed(bytes: number): number {
    const address = this.allocate(bytes);
    this.memory.fill(address, 0, bytes);
    return address;
  }

  /** Moves an allocation to one of `bytes`, keeping its first `kept` bytes. Address 0 stands for none yet. */
  resize(address: number, kept: number, bytes: number): number {
    if (address && kept === 0) this.free(address);
    const moved = this.allocate(bytes);
    if (address && kept > 0) {
      this.memory.copy(moved, address, kept);
      this.free(address);
    }
    return moved;
  }

  free(address: number): void {
    if (!this.addresses.delete(address)) throw new Error(`address ${address} is not of this arena`);
    this.account(-this.memory.sizeAt(address));
    this.memory.free(address);
  }

  /** For what must end with the memory, such as an open file. */
  onRelease(cleanup: () => void): void {
    this.cleanups.push(cleanup);
    this.account(0);
  }

  /** Frees everything, in the children too. The arena can be used again. */
  release(): void {
    for (const child of this.children) child.release();
    for (const address of this.addresses) this.free(address);
    for (const cleanup of this.cleanups.splice(0).reverse()) cleanup();
    this.account(0);
  }

  /** A parent knows a child only while it holds something, so short-lived children do not pile up. */
  private account(bytes: number): void {
    this.bytes += bytes;
    if (!this.parent) return;
    if (this.bytes > 0 || this.cleanups.length > 0 || this.children.size > 0) this.parent.children.add(this);
    else this.parent.children.delete(this);
    this.parent.account(bytes);
  }
}
