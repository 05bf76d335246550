import { INET } from '../../types/system/types.js';
import { BOOLEAN, INT4, INT8, type SqlType, TEXT, TIMESTAMPTZ } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import { define, family, OR_NULL, plain, sited } from '../define.js';
import { type ConnectionFacts, sessionOf } from './facilities.js';

const fact = (
  name: string,
  doc: string,
  test: string,
  type: SqlType,
  read: (connection: ConnectionFacts) => Value | undefined,
) =>
  define(
    name,
    doc,
    { [`${name}() ${test}`]: 't' },
    sited(
      [],
      type,
      ({ environment: { connection } }) =>
        () =>
          (connection && read(connection)) ?? null,
      OR_NULL,
    ),
  );

const startTime = ({ serverStartedAt }: ConnectionFacts): bigint => BigInt(serverStartedAt) * 1000n;

// prettier-ignore
export const SESSION_FACTS = family('The session',
  fact('pg_backend_pid', "The session's number, as in `pg_stat_activity`. It is no process of the system.", '> 0', INT4,
    ({ processId }) => processId),
  define('current_query', 'The text of the running statement.', { 'current_query()': 'SELECT current_query()' },
    sited([], TEXT, (site) => () => sessionOf(site, 'current_query').query, { volatile: true, needs: 'session' })),
  fact('txid_current', 'A number for this transaction, greater than any given before.', '> 0', INT8,
    ({ transactionId }) => transactionId),
  fact('inet_client_addr', "The client's address.", 'IS NOT NULL', INET, ({ link }) => link?.client.address),
  fact('inet_client_port', "The client's port.", '> 0', INT4, ({ link }) => link?.client.port),
  fact('inet_server_addr', 'The address that the client reached.', 'IS NOT NULL', INET, ({ link }) => link?.server.address),
  fact('inet_server_port', 'The port that the client reached.', '> 0', INT4, ({ link }) => link?.server.port),
  fact('pg_postmaster_start_time', 'When the server started.', '<= now()', TIMESTAMPTZ, startTime),
  fact('pg_conf_load_time', 'When the server read its settings, which it does only as it starts.', '<= now()', TIMESTAMPTZ,
    startTime),
  define('pg_is_in_recovery', 'False: the server is never a replica.', { 'pg_is_in_recovery()': 'f' },
    plain([], BOOLEAN, () => false)),
);
