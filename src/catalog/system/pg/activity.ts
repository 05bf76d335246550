// Sessions, and what this one has prepared or opened.
import type { Activity } from '../../functions/session/facilities.js';
import { redactedSql } from '../../secrets.js';
import type { Value } from '../../types/value.js';
import { type Cells, type Listings, liveListing, microsOf, type Viewpoint } from '../listing.js';
import { rightsOf } from '../lookups.js';
import { DATABASE_OID } from '../schemas.js';

const maySee = ({ role }: Activity, { catalog }: Viewpoint): boolean => rightsOf(catalog).seesActivityOf(role);

/** Columns that are NULL in the rows of other roles' sessions. */
const guarded = (cells: Record<string, (activity: Activity) => Value | undefined>): Cells<Activity> =>
  Object.fromEntries(
    Object.entries(cells).map(([name, read]) => [
      name,
      (activity: Activity, from: Viewpoint) => (maySee(activity, from) ? read(activity) : null),
    ]),
  );

const sessions = ({ sessions }: Viewpoint): readonly Activity[] => sessions?.all ?? [];

export const ACTIVITY_LISTINGS: Listings = {
  pg_stat_activity: liveListing(sessions, {
    datid: DATABASE_OID,
    datname: (_, { database }) => database,
    pid: ({ processId }) => processId,
    usesysid: ({ role }) => role,
    usename: ({ user }) => user,
    application_name: ({ applicationName }) => applicationName,
    query: (activity, from) => (maySee(activity, from) ? activity.query : '<insufficient privilege>'),
    ...guarded({
      client_addr: ({ link }) => link?.client.address,
      client_port: ({ link }) => link?.client.port,
      backend_start: ({ backendStart }) => microsOf(backendStart),
      xact_start: ({ transactionStart }) => microsOf(transactionStart),
      query_start: ({ queryStart }) => microsOf(queryStart),
      state_change: ({ stateChange }) => microsOf(stateChange),
      wait_event_type: ({ wait }) => wait?.type,
      wait_event: ({ wait }) => wait?.event,
      state: ({ state }) => state,
      backend_type: () => 'client backend',
    }),
  }),
  pg_stat_ssl: liveListing((from: Viewpoint) => sessions(from).filter((activity) => maySee(activity, from)), {
    pid: ({ processId }) => processId,
    ssl: ({ link }) => link?.tls !== undefined,
    version: ({ link }) => link?.tls?.version,
    cipher: ({ link }) => link?.tls?.cipher,
  }),
  pg_stat_database: liveListing((from: Viewpoint) => [sessions(from).length], {
    datid: DATABASE_OID,
    datname: (_, { database }) => database,
    numbackends: (count) => count,
  }),
  pg_prepared_statements: liveListing(({ sessions }: Viewpoint) => sessions?.prepared ?? [], {
    name: ({ name }) => name,
    statement: ({ statement }) => redactedSql(statement),
    prepare_time: ({ preparedAt }) => microsOf(preparedAt),
    parameter_types: ({ parameterOids }) => parameterOids.map(BigInt),
    from_sql: ({ isFromSql }) => isFromSql,
  }),
  pg_cursors: liveListing(({ sessions }: Viewpoint) => sessions?.cursors ?? [], {
    name: ({ name }) => name,
    statement: ({ statement }) => redactedSql(statement),
    is_holdable: ({ isHoldable }) => isHoldable,
    is_binary: ({ isBinary }) => isBinary,
    is_scrollable: ({ isScrollable }) => isScrollable,
    creation_time: ({ createdAt }) => microsOf(createdAt),
  }),
};
