/** Binding is synchronous. When it needs what takes time, it is given up, and tried again once that is at hand. */
class NotLoaded {
  constructor(readonly loaded: Promise<unknown>) {}
}

type Loaded = { readonly value: unknown } | { readonly error: unknown };

/** What one statement has fetched from outside. It sees the same wherever it asks, errors included. */
export class Loads {
  private readonly loaded = new Map<string, Loaded>();
  /** Undefined once the statement has ended. */
  private releases?: (() => void)[] = [];
  private readonly holders = new Set<object>();

  constructor(private readonly signal: AbortSignal) {}

  /** `load` may return a promise only while the caller is within `settle`. */
  get<Value>(key: string, load: (signal: AbortSignal) => Value | Promise<Value>): Value {
    const known = this.loaded.get(key);
    if (known && 'error' in known) throw known.error;
    if (known) return known.value as Value;
    const result = load(this.signal);
    if (!(result instanceof Promise)) {
      this.loaded.set(key, { value: result });
      return result;
    }
    throw new NotLoaded(
      result.then(
        (value) => this.loaded.set(key, { value }),
        (error) => this.loaded.set(key, { error }),
      ),
    );
  }

  /** Repeats `work` until it has all that it asks for, so it must have no effects before its last `get`. */
  async settle<Result>(work: () => Result): Promise<Result> {
    for (;;) {
      this.signal.throwIfAborted();
      try {
        return work();
      } catch (thrown) {
        if (!(thrown instanceof NotLoaded)) throw thrown;
        await thrown.loaded;
      }
    }
  }

  /** For what a load keeps open while the statement runs, such as a remote snapshot. */
  onEnd(release: () => void): void {
    if (this.releases) this.releases.push(release);
    else release();
  }

  /** The statement ends when all who hold it have called the function that this returns. */
  hold(): () => void {
    const holder = {};
    this.holders.add(holder);
    return () => {
      if (this.holders.delete(holder) && this.holders.size === 0) this.end();
    };
  }

  end(): void {
    const { releases = [] } = this;
    this.releases = undefined;
    for (const release of releases) release();
  }
}
