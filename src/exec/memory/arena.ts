import type { Memory } from './memory.js';

/** Owns allocations and child arenas, so that whatever ends a task, one `release` returns everything. */
export class Arena {
  /** Held here and in all children. */
  bytes = 0;
  // A task makes hundreds of arenas, and most need only one of these.
  private addresses: number[] | undefined;
  private children: Set<Arena> | undefined;
  private cleanups: (() => void)[] | undefined;
  /** A parent knows a child only while it holds something, so short-lived children do not pile up. */
  private isKnownToParent = false;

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
    (this.addresses ??= []).push(address);
    this.enrol();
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
    const { addresses = [] } = this;
    // What is freed by itself is nearly always among the newest.
    const index = addresses.lastIndexOf(address);
    if (index < 0) throw new Error(`address ${address} is not of this arena`);
    addresses[index] = addresses[addresses.length - 1];
    addresses.pop();
    this.account(-this.memory.sizeAt(address));
    this.memory.free(address);
    this.withdrawIfEmpty();
  }

  /** For what must end with the memory, such as an open file. */
  onRelease(cleanup: () => void): void {
    (this.cleanups ??= []).push(cleanup);
    this.enrol();
  }

  /** Frees everything, in the children too. The arena can be used again. */
  release(): void {
    this.children?.forEach((child) => child.release());
    const { addresses, memory } = this;
    let bytes = 0;
    while (addresses?.length) {
      const address = addresses.pop() as number;
      bytes += memory.sizeAt(address);
      memory.free(address);
    }
    if (bytes > 0) this.account(-bytes);
    while (this.cleanups?.length) this.cleanups.pop()?.();
    this.withdrawIfEmpty();
  }

  private account(bytes: number): void {
    this.bytes += bytes;
    for (let above = this.parent; above; above = above.parent) above.bytes += bytes;
  }

  private enrol(): void {
    if (this.isKnownToParent || !this.parent) return;
    this.isKnownToParent = true;
    (this.parent.children ??= new Set()).add(this);
    this.parent.enrol();
  }

  private withdrawIfEmpty(): void {
    if (!this.isKnownToParent || this.addresses?.length || this.children?.size || this.cleanups?.length) return;
    this.isKnownToParent = false;
    this.parent?.children?.delete(this);
    this.parent?.withdrawIfEmpty();
  }
}
