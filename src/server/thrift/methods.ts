// TCLIService.
import { unsupported } from '../../catalog/errors.js';
import type { Caller } from './caller.js';
import { CATALOGS, FOREIGN_KEYS, PRIMARY_KEYS, TYPE_INFO } from './metadata/built-in.js';
import { functions } from './metadata/functions.js';
import { infoValue } from './metadata/info.js';
import { type Listing, startListing } from './metadata/listing.js';
import { columns, schemas, TABLE_TYPES, tables } from './metadata/relations.js';
import { bareMethod, errorFields, method, type Method } from './method.js';
import { describeColumn } from './results/hive-types.js';
import { FETCH_SIZE_KEY } from './sessions/configuration.js';
import { execute } from './sessions/execute.js';
import type { HiveSession, OpenOperation } from './sessions/hive-session.js';
import type { Operation } from './sessions/operation.js';
import { applySettings } from './sessions/statements.js';
import { FETCH_TYPES, OPERATION_STATES, OPERATION_TYPES, PROTOCOL_VERSIONS, REQUESTS, RESPONSES } from './structs.js';
import type { Codec, ValueOf } from './wire/codecs.js';

/** Clients ask for the status in a loop with no pause, and count on the server to make them wait. */
const STATUS_WAIT_MILLISECONDS = 250;

const inSession =
  <Request extends ValueOf<typeof REQUESTS.session>, Result>(
    work: (session: HiveSession, request: Request, caller: Caller) => Promise<Result> | Result,
  ) =>
  (request: Request, caller: Caller): Promise<Result> => {
    const session = caller.session(request.sessionHandle);
    return session.idle.during(() => work(session, request, caller));
  };

const onOperation =
  <Request extends ValueOf<typeof REQUESTS.operation>, Result>(
    work: (open: OpenOperation, request: Request) => Promise<Result> | Result,
  ) =>
  (request: Request, caller: Caller): Promise<Result> => {
    const open = caller.operation(request.operationHandle);
    return open.owner.using(open, () => work(open, request));
  };

/** One that fails while its client waits gets no handle. */
async function handleOf(open: OpenOperation, operationType: number, isAsync = false) {
  if (!isAsync) await open.operation.settled;
  const error = isAsync ? undefined : open.operation.error;
  if (!error) return { operationHandle: { operationId: open.id, operationType, hasResultSet: true } };
  await open.owner.closeOperation(open);
  throw error;
}

const listingMethod = <Request extends ValueOf<typeof REQUESTS.session>>(
  request: Codec<Request>,
  operationType: number,
  listingFor: (request: Request) => Listing,
): Method =>
  method(
    request,
    RESPONSES.operation,
    inSession((session, patterns: Request, { service }) => {
      const start = ({ signal }: Operation) =>
        session.turns.take(
          async (inTurn) => startListing(listingFor(patterns), inTurn, service.database.scratchDirectory),
          signal,
        );
      return handleOf(session.start(start), operationType);
    }),
  );

function settledSoon({ settled }: Operation): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, STATUS_WAIT_MILLISECONDS);
    void settled.then(() => resolve(clearTimeout(timer)));
  });
}

async function statusOf({ operation }: OpenOperation) {
  await settledSoon(operation);
  const { state, error, startedAt, completedAt, modifiedRows } = operation;
  return {
    ...(error && errorFields(error)),
    operationState: OPERATION_STATES[state],
    operationStarted: startedAt,
    operationCompleted: completedAt,
    hasResultSet: true,
    numModifiedRows: modifiedRows,
  };
}

function fetchPage({ operation, owner: { style } }: OpenOperation, request: ValueOf<typeof REQUESTS.fetch>) {
  const { orientation, maxRows, fetchType = FETCH_TYPES.rows } = request;
  const page = { version: style.version, orientation, maxRows: maxRows > 0 ? maxRows : style.fetchSize };
  if (fetchType === FETCH_TYPES.rows) return operation.fetch(page);
  if (fetchType === FETCH_TYPES.log) return operation.log.read(page);
  throw unsupported(`fetchType ${fetchType}`);
}

const refuseToken = method(REQUESTS.session, RESPONSES.status, () => {
  throw unsupported('a delegation token');
});

export const METHODS: ReadonlyMap<string, Method> = new Map<string, Method>(
  Object.entries({
    OpenSession: method(
      REQUESTS.openSession,
      RESPONSES.openSession,
      async (request, caller) => {
        const { id, style } = await caller.openSession(request);
        const configuration = new Map([[FETCH_SIZE_KEY, String(style.fetchSize)]]);
        return { serverProtocolVersion: style.version, sessionHandle: { sessionId: id }, configuration };
      },
      { serverProtocolVersion: PROTOCOL_VERSIONS.latest },
    ),
    CloseSession: method(
      REQUESTS.session,
      RESPONSES.status,
      inSession((session) => session.close()),
    ),
    SetClientInfo: method(
      REQUESTS.clientInfo,
      RESPONSES.status,
      inSession(({ turns }, { configuration = new Map() }) => {
        const settings = [...configuration].map(([key, value]): [string, string] => {
          if (key !== 'ApplicationName') throw unsupported(`the client information "${key}"`);
          return ['application_name', value];
        });
        return turns.take((session) => applySettings(session, new Map(settings), 'session'));
      }),
    ),
    GetInfo: method(
      REQUESTS.info,
      RESPONSES.info,
      inSession(({ session }, { infoType }) => ({ infoValue: infoValue(infoType, session.login.name) })),
      { infoValue: { stringValue: '' } },
    ),

    ExecuteStatement: method(
      REQUESTS.execute,
      RESPONSES.operation,
      inSession((session, request, { service }) => {
        const { statement: sql, confOverlay: overlay = new Map(), runAsync, queryTimeout = 0 } = request;
        const start = (operation: Operation) =>
          execute({ sql, overlay }, operation, session.turns, service.database.scratchDirectory);
        return handleOf(
          session.start(start, queryTimeout > 0 ? queryTimeout * 1000 : undefined),
          OPERATION_TYPES.statement,
          runAsync,
        );
      }),
    ),
    GetOperationStatus: method(REQUESTS.operation, RESPONSES.operationStatus, onOperation(statusOf)),
    CancelOperation: method(
      REQUESTS.operation,
      RESPONSES.status,
      onOperation(({ operation }) => operation.cancel()),
    ),
    CloseOperation: method(
      REQUESTS.operation,
      RESPONSES.status,
      onOperation((open) => open.owner.closeOperation(open)),
    ),
    GetResultSetMetadata: method(
      REQUESTS.operation,
      RESPONSES.metadata,
      onOperation(async ({ operation }) => ({ schema: { columns: (await operation.columns()).map(describeColumn) } })),
    ),
    FetchResults: method(REQUESTS.fetch, RESPONSES.fetch, onOperation(fetchPage)),
    GetQueryId: bareMethod(
      REQUESTS.operation,
      RESPONSES.queryId,
      onOperation(async ({ operation }) => {
        if (operation.queryId === undefined) await settledSoon(operation);
        return { queryId: String(operation.queryId ?? '') };
      }),
    ),

    GetTypeInfo: listingMethod(REQUESTS.session, OPERATION_TYPES.typeInfo, () => TYPE_INFO),
    GetCatalogs: listingMethod(REQUESTS.session, OPERATION_TYPES.catalogs, () => CATALOGS),
    GetSchemas: listingMethod(REQUESTS.schemas, OPERATION_TYPES.schemas, schemas),
    GetTables: listingMethod(REQUESTS.tables, OPERATION_TYPES.tables, tables),
    GetTableTypes: listingMethod(REQUESTS.session, OPERATION_TYPES.tableTypes, () => TABLE_TYPES),
    GetColumns: listingMethod(REQUESTS.columns, OPERATION_TYPES.columns, columns),
    GetFunctions: listingMethod(REQUESTS.functions, OPERATION_TYPES.functions, functions),
    GetPrimaryKeys: listingMethod(REQUESTS.session, OPERATION_TYPES.other, () => PRIMARY_KEYS),
    GetCrossReference: listingMethod(REQUESTS.session, OPERATION_TYPES.other, () => FOREIGN_KEYS),

    GetDelegationToken: refuseToken,
    CancelDelegationToken: refuseToken,
    RenewDelegationToken: refuseToken,
  }),
);
