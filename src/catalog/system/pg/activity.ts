// Sessions, and what this one has prepared or opened.
import type { Activity, LockFacts } from '../../functions/session/facilities.js';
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

/** The halves of an advisory lock's key, as OIDs. */
function keyHalves({ target }: LockFacts): bigint[] {
  if (!('advisory' in target)) return [];
  const [first, second] = target.advisory;
  return (second === undefined ? [first >> 32n, first] : [first, second]).map((half) => BigInt.asUintN(32, half));
}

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
  pg_locks: liveListing(({ sessions }: Viewpoint) => sessions?.locks ?? [], {
    locktype: ({ target }) => ('relation' in target ? 'relation' : 'advisory'),
    database: DATABASE_OID,
    relation: ({ target }) => ('relation' in target ? target.relation : null),
    classid: (lock) => keyHalves(lock).at(0),
    objid: (lock) => keyHalves(lock).at(1),
    objsubid: ({ target }) => ('advisory' in target ? target.advisory.length : null),
    pid: ({ processId }) => processId,
    mode: ({ mode }) => mode,
    granted: ({ waitStart }) => waitStart === undefined,
    fastpath: false,
    waitstart: ({ waitStart }) => microsOf(waitStart),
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
