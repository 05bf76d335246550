const [RUNNING, CANCELLED] = [0, 1];
const NONE = -1;

/** Ids are cut to fit a cell. Two that then agree are too far apart to meet. */
const cut = (attemptId: number): number => attemptId % 2 ** 31;

/**
 * What a slot's thread shares with the thread that watches it, which can thus stop a task that reads no messages.
 * A cancel names its attempt, as it travels apart from the launch and may come before it, or after its end.
 */
export class AttemptSignals {
  private own = NONE;

  constructor(readonly cells: Int32Array = new Int32Array(new SharedArrayBuffer(8)).fill(NONE)) {}

  /** For the slot's thread, between `begin` and `end`. */
  get isCancelled(): boolean {
    return this.own !== NONE && Atomics.load(this.cells, CANCELLED) === this.own;
  }

  begin(attemptId: number): void {
    this.own = Atomics.store(this.cells, RUNNING, cut(attemptId));
  }

  end(): void {
    this.own = Atomics.store(this.cells, RUNNING, NONE);
  }

  cancel(attemptId: number): void {
    Atomics.store(this.cells, CANCELLED, cut(attemptId));
  }

  isRunning(attemptId: number): boolean {
    return Atomics.load(this.cells, RUNNING) === cut(attemptId);
  }
}
