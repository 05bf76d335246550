import { SqlError } from '../../catalog/errors.js';
import type { Activity } from '../../catalog/functions/session/facilities.js';
import { redactedSql } from '../../catalog/secrets.js';
import type { SettingValues } from '../../catalog/settings/values.js';
import type { TransactionStatus } from './transactions/transaction-block.js';

/** Of a statement's text. The rest is cut before secrets are looked for, which takes time. */
const SHOWN_CHARACTERS = 16_384;

export const shownSql = (sql: string): string =>
  redactedSql(sql.slice(0, SHOWN_CHARACTERS).replace(/[\ud800-\udbff]$/, ''));

const IDLE_STATES = { idle: 'idle', open: 'idle in transaction', failed: 'idle in transaction (aborted)' } as const;

type Progress = Pick<Activity, 'backendStart' | 'queryStart' | 'stateChange' | 'state' | 'wait' | 'query'>;

/** What a session is doing. It also ends one that has done nothing for too long. */
export class ActivityTracker {
  wait: Activity['wait'];

  private readonly backendStart = Date.now();
  private stateChange = this.backendStart;
  private queryStart?: number;
  private state: Activity['state'] = 'idle';
  private query = '';
  private timer?: NodeJS.Timeout;

  constructor(private readonly terminate: (reason: SqlError) => void) {}

  get progress(): Progress {
    const { backendStart, queryStart, stateChange, state } = this;
    const wait = state === 'active' ? this.wait : { type: 'Client', event: 'ClientRead' };
    return { backendStart, queryStart, stateChange, state, wait, query: shownSql(this.query) };
  }

  run(query: string): void {
    this.stop();
    if (this.state === 'active' && this.query === query) return;
    this.queryStart = this.stateChange = Date.now();
    this.state = 'active';
    this.query = query;
  }

  rest(status: TransactionStatus, settings: SettingValues): void {
    this.stop();
    if (this.state !== IDLE_STATES[status]) this.stateChange = Date.now();
    this.state = IDLE_STATES[status];
    const [timeout, code, what] =
      status === 'idle'
        ? [settings.idle_session_timeout, '57P05', 'idle-session']
        : [settings.idle_in_transaction_session_timeout, '25P03', 'idle-in-transaction'];
    if (timeout === 0) return;
    const end = () => this.terminate(new SqlError(code, `terminating connection due to ${what} timeout`));
    this.timer = setTimeout(end, timeout).unref();
  }

  stop(): void {
    clearTimeout(this.timer);
  }
}
