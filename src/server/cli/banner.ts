import { isIPv6 } from 'node:net';
import { OWNER } from '../../catalog/access/roles.js';
import { counted } from '../../catalog/history/figures.js';
import { isAnyAddress } from '../../exec/cluster/link/address.js';
import type { PoolBounds } from '../../exec/cluster/pool-bounds.js';
import type { DatabaseOptions } from '../session/database.js';

interface RunningServer {
  readonly options: DatabaseOptions;
  readonly bounds: PoolBounds;
  readonly host: string;
  readonly port: number;
  readonly httpPort: number;
  readonly thriftPort: number;
  /** The default port, if something else has it. */
  readonly takenThriftPort?: number;
  readonly hasPassword: boolean;
  readonly hasTls: boolean;
  readonly hasSample: boolean;
}

/** What `bulti serve` prints when it is ready. */
export function banner(server: RunningServer): string {
  const { options, host, port, httpPort, thriftPort, takenThriftPort, hasPassword, hasTls, hasSample } = server;
  const name = isAnyAddress(host) ? 'localhost' : host;
  const urlHost = isIPv6(name) ? `[${name}]` : name;
  const { least, most } = server.bounds;
  const executors = `${least < most ? `${least} to ` : ''}${counted(most, 'executor')}`;
  const manager = options.master === 'local' ? '' : options.master === 'slurm' ? ' under Slurm' : ' under Kubernetes';
  const pool =
    most === 0 ? 'no executors of its own' : `${executors} of ${counted(options.executorCores, 'core')}${manager}`;
  const url = `postgres://${urlHost}:${port}`;
  const login = hasPassword ? ` -u ${OWNER}` : '';
  const hiveUrl = `jdbc:hive2://${urlHost}:${thriftPort}/default${hasTls ? ';ssl=true' : ''}`;
  const moved = takenThriftPort
    ? `Port ${takenThriftPort} is in use, so HiveServer2's protocol is on ${thriftPort}.\n`
    : '';
  return `\
Bulti is ready on ${host}, with ${pool} and its data in ${options.dataDirectory}

  psql -h ${name} -p ${port} -U ${OWNER}
  bulti sql --url ${hasTls ? `'${url}?sslmode=require'` : url}
  curl${login} ${hasTls ? 'https' : 'http'}://${urlHost}:${httpPort}/v1/query -H 'Content-Type: application/json' -d '{"sql": "SELECT 1"}'
  beeline -u '${hiveUrl}' -n ${OWNER}${hasPassword ? ' -p' : ''}

${moved}${hasSample ? 'The sample is there to query: SHOW TABLES IN sample;' : 'For some tables to query, start with --sample.'}`;
}
