const CHECK_INTERVAL = 50;
/** A query that is dormant at this many checks in a row does not count against the limit until it wakes. */
const CHECKS_BEFORE_DISCOUNT = 4;

/** Lets a limited number of queries in, and queues the rest in order of arrival. */
export class Admission<Query extends { readonly dormant: boolean }> {
  /** In order of admission, each with the number of checks in a row that found it dormant. */
  private readonly admitted = new Map<Query, number>();
  private readonly waiting = new Set<() => void>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly limit: number) {}

  get queueLength(): number {
    return this.waiting.size;
  }

  queries(): Query[] {
    return [...this.admitted.keys()];
  }

  /** `create` is called when the query's turn comes. */
  enter(create: () => Query, signal: AbortSignal | undefined): Promise<Query> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abandon = () => {
        this.waiting.delete(admit);
        reject(signal?.reason);
        this.advance();
      };
      const admit = () => {
        signal?.removeEventListener('abort', abandon);
        // The signal may be shared with the query whose end has just made room.
        if (signal?.aborted) return reject(signal.reason);
        const query = create();
        this.admitted.set(query, 0);
        resolve(query);
      };
      signal?.addEventListener('abort', abandon);
      this.waiting.add(admit);
      this.advance();
    });
  }

  leave(query: Query): void {
    this.admitted.delete(query);
    this.advance();
  }

  private hasRoom(): boolean {
    if (this.admitted.size < this.limit) return true;
    const counted = [...this.admitted].filter(([query, checks]) => checks < CHECKS_BEFORE_DISCOUNT || !query.dormant);
    return counted.length < this.limit;
  }

  private advance(): void {
    for (const admit of this.waiting) {
      if (!this.hasRoom()) break;
      this.waiting.delete(admit);
      admit();
    }
    if (this.waiting.size > 0) {
      this.timer ??= setInterval(() => this.checkDormancy(), CHECK_INTERVAL);
    } else {
      clearInterval(this.timer);
      this.timer = undefined;
    }
  }

  private checkDormancy(): void {
    for (const [query, checks] of this.admitted) this.admitted.set(query, query.dormant ? checks + 1 : 0);
    this.advance();
  }
}
