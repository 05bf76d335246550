import type { Role } from '../../catalog/access/roles.js';
import type { Link } from '../../catalog/functions/session/facilities.js';
import type { SessionSettings } from '../../catalog/settings/session.js';
import type { ActivityTracker } from './activity.js';
import type { DrainWatch } from './drain-watch.js';
import type { PreparedStatement } from './prepared.js';
import type { Services } from './services.js';
import type { TransactionBlock } from './transactions/transaction-block.js';

/** The parts of a session that outlast a statement. */
export interface SessionParts {
  readonly processId: number;
  readonly login: Role;
  readonly database: string;
  readonly link?: Link;
  readonly services: Services;
  readonly settings: SessionSettings;
  readonly block: TransactionBlock;
  readonly tracker: ActivityTracker;
  readonly drain: DrainWatch;
  readonly prepared: Map<string, PreparedStatement>;
}
