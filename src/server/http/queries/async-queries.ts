import { SqlError } from '../../../catalog/errors.js';
import { formatSetting } from '../../../catalog/settings/values.js';
import type { Database } from '../../session/database.js';
import { cancelledByUser } from '../../stop-reasons.js';
import type { Caller } from '../access/authenticate.js';
import { HttpError } from '../errors.js';
import type { SharedSession } from '../sessions/shared-session.js';
import { AsyncQuery, type QueryKeeper } from './async-query.js';
import type { Script } from './script.js';

/** Of those that have ended. Each may have a file open, and a little in memory. */
const MAX_KEPT_PER_ROLE = 500;
const STREAM_HINT = 'Ask for fewer rows, or stream them with POST /v1/query, which holds none.';

interface Kept {
  readonly query: AsyncQuery;
  /** Of requests that are being answered from it. */
  readers: number;
  /** Set once it has ended. */
  expiry?: NodeJS.Timeout;
}

const bytesOf = (queries: readonly AsyncQuery[]): number => queries.reduce((sum, { bytes }) => sum + bytes, 0);

/** The asynchronous queries of all users, and the bounds on what they hold. */
export class AsyncQueries implements QueryKeeper {
  readonly directory: string;

  /** Least recently used first. */
  private readonly kept = new Map<string, Kept>();

  constructor(private readonly database: Database) {
    this.directory = database.scratchDirectory;
  }

  get isBusy(): boolean {
    return this.all().some(({ isAwaited }) => isAwaited);
  }

  start(shared: SharedSession, script: Script): AsyncQuery {
    const query = new AsyncQuery(shared, script, this);
    this.kept.set(query.id, { query, readers: 0 });
    return query;
  }

  /** The query does not expire during `work`. Another user's cannot be told from none. */
  async use<Result>({ role }: Caller, id: string, work: (query: AsyncQuery) => Promise<Result>): Promise<Result> {
    const kept = this.kept.get(id);
    if (kept?.query.role !== role) {
      const hint = "It may have been deleted, or unused for longer than the server's http_result_timeout.";
      throw new HttpError(404, '42704', 'there is no such query', hint);
    }
    kept.readers++;
    this.touch(id);
    try {
      return await work(kept.query);
    } finally {
      kept.readers--;
      this.touch(id);
    }
  }

  /** Cancels it if need be. */
  async remove(query: AsyncQuery): Promise<void> {
    clearTimeout(this.kept.get(query.id)?.expiry);
    this.kept.delete(query.id);
    query.stop(cancelledByUser());
    await query.done;
    query.dropRows(new HttpError(410, '55000', 'the query has been deleted'));
  }

  async close(): Promise<void> {
    await Promise.all(this.all().map((query) => this.remove(query)));
  }

  onGrowth(query: AsyncQuery): void {
    const { 'spark.driver.maxResultSize': maxBytes, http_max_held_size: maxTotal } = this.database.settings;
    if (maxBytes > 0 && query.bytes > maxBytes) {
      const message = `the result is larger than ${this.shown('spark.driver.maxResultSize')}`;
      query.stop(new SqlError('54000', message, { hint: STREAM_HINT }));
    }
    while (bytesOf(this.all()) > maxTotal) this.makeRoom();
  }

  onEnd(query: AsyncQuery): void {
    const kept = this.kept.get(query.id);
    if (!kept) return;
    const expire = () => kept.readers === 0 && void this.remove(query);
    kept.expiry = setTimeout(expire, this.database.settings.http_result_timeout).unref();
    this.touch(query.id);
    const ended = this.all().filter((other) => other.role === query.role && other.hasEnded);
    if (ended.length > MAX_KEPT_PER_ROLE) void this.remove(ended[0]);
  }

  private all(): AsyncQuery[] {
    return Array.from(this.kept.values(), ({ query }) => query);
  }

  private touch(id: string): void {
    const kept = this.kept.get(id);
    if (!kept) return;
    this.kept.delete(id);
    this.kept.set(id, kept);
    kept.expiry?.refresh();
  }

  private shown(setting: string): string {
    return `${setting} (${formatSetting(setting, this.database.settings)})`;
  }

  /** Whoever holds the most gives way: with the result that was used longest ago, or else the largest that is growing. */
  private makeRoom(): void {
    const holders = this.all().filter(({ bytes }) => bytes > 0);
    const roles = new Set(holders.map(({ role }) => role));
    const [own] = [...roles]
      .map((role) => holders.filter((query) => query.role === role))
      .sort((a, b) => bytesOf(b) - bytesOf(a));
    const cause = `held results are over ${this.shown('http_max_held_size')}`;
    const ended = own.find(({ hasEnded }) => hasEnded);
    if (ended) return ended.dropRows(new HttpError(410, '53400', `the rows were dropped, since ${cause}`, STREAM_HINT));
    own.sort((a, b) => b.bytes - a.bytes)[0].stop(new SqlError('53400', cause, { hint: STREAM_HINT }));
  }
}
