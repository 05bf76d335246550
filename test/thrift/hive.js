// hive-driver, with the few steps that each test would repeat.
import hive from 'hive-driver';

const { TCLIService, TCLIService_types } = hive.thrift;

export const T = TCLIService_types;
export const STATES = T.TOperationState;
export const utils = new hive.HiveUtils(T);
export const LATEST = T.TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V10;

/** hive-driver's errors and statuses both name the SQLSTATE so. */
export const withState = (sqlState, message = /./) => ({ sqlState, errorMessage: message });

export function checked(response) {
  const { statusCode, sqlState, errorMessage } = response.status;
  if (statusCode !== T.TStatusCode.SUCCESS_STATUS)
    throw Object.assign(new Error(errorMessage), { sqlState, errorMessage });
  return response;
}

/** A 64-bit integer comes as a BigInt, since hive-driver's own conversion rounds. */
const exact = (value) =>
  value?.buffer && 'offset' in value && !Buffer.isBuffer(value) ? value.buffer.readBigInt64BE(value.offset) : value;
const memberOf = (union) => Object.values(union).find((member) => member !== null);

export function rowsOf({ columns, rows }) {
  if (!columns) return rows.map(({ colVals }) => colVals.map((each) => exact(memberOf(each).value)));
  const members = columns.map(memberOf);
  const valueAt = ({ values, nulls }, row) => (nulls[row >> 3] & (1 << (row & 7)) ? null : exact(values[row]));
  return members[0].values.map((_, row) => members.map((member) => valueAt(member, row)));
}

/** `mode` is `sasl`, `nosasl`, or `framed` for NOSASL in frames. */
export async function connectHive(
  server,
  { mode = 'nosasl', user = 'bulti', password, host = '127.0.0.1', options } = {},
) {
  const authentication = {
    sasl: () => new hive.auth.PlainTcpAuthentication({ username: user, password }),
    nosasl: () => new hive.auth.NoSaslAuthentication(),
    framed: () => ({ authenticate: async (transport) => (transport.connect(), transport) }),
  }[mode]();
  const client = new hive.HiveClient(TCLIService, T);
  // A connection that the server ends also fails the call in hand.
  client.on('error', () => {});
  await client.connect(
    { host, port: server.thriftPort, options },
    new hive.connections.TcpConnection(),
    authentication,
  );
  const driver = new hive.HiveDriver(T, client.getClient());
  /** Any method of the service, as in `call('closeSession', { sessionHandle })`. */
  const call = async (method, request) => checked(await driver[method](request));
  const login = mode === 'sasl' ? {} : { username: user, password };

  const fetch = (operationHandle, request) =>
    call('fetchResults', { operationHandle, orientation: T.TFetchOrientation.FETCH_NEXT, maxRows: 1000, ...request });
  const page = async (handle, request) => rowsOf((await fetch(handle, request)).results);

  async function rest(handle) {
    const pages = [];
    do pages.push(await page(handle));
    while (pages.at(-1).length > 0);
    return pages.flat();
  }

  const status = (operationHandle) => call('getOperationStatus', { operationHandle });
  async function settled(handle) {
    for (;;) {
      const response = await status(handle);
      if (![STATES.PENDING_STATE, STATES.RUNNING_STATE].includes(response.operationState)) return response;
    }
  }

  const columns = async (operationHandle) => (await call('getResultSetMetadata', { operationHandle })).schema.columns;

  async function open(request) {
    const opened = await call('openSession', { client_protocol: LATEST, ...login, ...request });
    const { sessionHandle } = opened;
    const start = async (method, more) => (await call(method, { sessionHandle, ...more })).operationHandle;
    const execute = (statement, more) => start('executeStatement', { statement, ...more });
    async function list(method, more) {
      const handle = await start(method, more);
      const names = (await columns(handle)).map(({ columnName }) => columnName);
      return (await rest(handle)).map((row) => Object.fromEntries(row.map((value, i) => [names[i], value])));
    }
    return { ...opened, execute, list, rows: async (sql, more) => rest(await execute(sql, more)) };
  }

  return { client, driver, login, call, open, fetch, page, rest, status, settled, columns, end: () => client.close() };
}
