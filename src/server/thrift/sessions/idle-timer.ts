/** Calls `expire` once nothing has been under way for a time. With a time of 0, it never does. */
export class IdleTimer {
  private readonly timer?: NodeJS.Timeout;
  private users = 0;

  constructor(milliseconds: number, expire: () => void) {
    if (milliseconds > 0) this.timer = setTimeout(() => this.users === 0 && expire(), milliseconds).unref();
  }

  /** It does not expire until the function that this returns has been called. */
  hold(): () => void {
    this.users++;
    return () => {
      this.users--;
      this.timer?.refresh();
    };
  }

  during<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    return (async () => work())().finally(this.hold());
  }

  stop(): void {
    this.users = Infinity;
    clearTimeout(this.timer);
  }
}
