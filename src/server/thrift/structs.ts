// The parts of TCLIService.thrift that the server reads or writes.
import { BINARY, BOOL, I16, I32, I64, list, map, SELF_WRITING, sentStruct, struct, TEXT } from './wire/codecs.js';

/** TProtocolVersion counts from 0. */
export const PROTOCOL_VERSIONS = { firstColumnar: 5, latest: 10 } as const;
export const STATUS_CODES = { success: 0, error: 3 } as const;
export const OPERATION_STATES = { running: 1, finished: 2, cancelled: 3, failed: 5, pending: 7, timedOut: 8 } as const;
export const ORIENTATIONS = ['NEXT', 'PRIOR', 'RELATIVE', 'ABSOLUTE', 'FIRST', 'LAST'] as const;
export const FETCH_TYPES = { rows: 0, log: 1 } as const;
// prettier-ignore
export const OPERATION_TYPES = {
  statement: 0, typeInfo: 1, catalogs: 2, schemas: 3, tables: 4, tableTypes: 5, columns: 6, functions: 7, other: 8,
} as const;

export const HANDLE_ID = struct({ guid: [1, BINARY], secret: [2, BINARY] });
const SESSION_HANDLE = struct({ sessionId: [1, HANDLE_ID] });
const OPERATION_HANDLE = struct({ operationId: [1, HANDLE_ID], operationType: [2, I32], hasResultSet: [3, BOOL] });
const CONFIGURATION = map(TEXT);

const OF_SESSION = { sessionHandle: [1, SESSION_HANDLE] } as const;
const OF_OPERATION = { operationHandle: [1, OPERATION_HANDLE] } as const;
const OF_SCHEMAS = { ...OF_SESSION, schemaName: [3, TEXT, 'optional'] } as const;
const OF_TABLES = { ...OF_SCHEMAS, tableName: [4, TEXT, 'optional'] } as const;

export const REQUESTS = {
  session: struct(OF_SESSION),
  operation: struct(OF_OPERATION),
  openSession: struct({
    clientProtocol: [1, I32],
    username: [2, TEXT, 'optional'],
    password: [3, TEXT, 'optional'],
    configuration: [4, CONFIGURATION, 'optional'],
  }),
  clientInfo: struct({ ...OF_SESSION, configuration: [2, CONFIGURATION, 'optional'] }),
  info: struct({ ...OF_SESSION, infoType: [2, I32] }),
  execute: struct({
    ...OF_SESSION,
    statement: [2, TEXT],
    confOverlay: [3, CONFIGURATION, 'optional'],
    runAsync: [4, BOOL, 'optional'],
    queryTimeout: [5, I64, 'optional'],
  }),
  schemas: struct(OF_SCHEMAS),
  tables: struct({ ...OF_TABLES, tableTypes: [5, list(TEXT), 'optional'] }),
  columns: struct({ ...OF_TABLES, columnName: [5, TEXT, 'optional'] }),
  functions: struct({ ...OF_SCHEMAS, functionName: [4, TEXT, 'optional'] }),
  fetch: struct({ ...OF_OPERATION, orientation: [2, I32], maxRows: [3, I64], fetchType: [4, I16, 'optional'] }),
};

const PRIMITIVE_ENTRY = struct({
  type: [1, I32],
  typeQualifiers: [2, struct({ qualifiers: [1, map(struct({ i32Value: [1, I32] }))] }), 'optional'],
});

export const COLUMN_DESCRIPTION = struct({
  columnName: [1, TEXT],
  typeDesc: [2, struct({ types: [1, list(struct({ primitiveEntry: [1, PRIMITIVE_ENTRY] }))] })],
  position: [3, I32],
});

export const INFO_VALUE = struct({ stringValue: [1, TEXT, 'optional'], lenValue: [6, I64, 'optional'] });

export const STATUS = struct({
  statusCode: [1, I32],
  sqlState: [3, TEXT, 'optional'],
  errorCode: [4, I32, 'optional'],
  errorMessage: [5, TEXT, 'optional'],
});

const WITH_STATUS = { status: [1, STATUS] } as const;

export const RESPONSES = {
  status: sentStruct(WITH_STATUS),
  operation: sentStruct({ ...WITH_STATUS, operationHandle: [2, OPERATION_HANDLE, 'optional'] }),
  openSession: sentStruct({
    ...WITH_STATUS,
    serverProtocolVersion: [2, I32],
    sessionHandle: [3, SESSION_HANDLE, 'optional'],
    configuration: [4, CONFIGURATION, 'optional'],
  }),
  info: sentStruct({ ...WITH_STATUS, infoValue: [2, INFO_VALUE] }),
  operationStatus: sentStruct({
    ...WITH_STATUS,
    operationState: [2, I32, 'optional'],
    sqlState: [3, TEXT, 'optional'],
    errorCode: [4, I32, 'optional'],
    errorMessage: [5, TEXT, 'optional'],
    operationStarted: [7, I64, 'optional'],
    operationCompleted: [8, I64, 'optional'],
    hasResultSet: [9, BOOL, 'optional'],
    numModifiedRows: [11, I64, 'optional'],
  }),
  metadata: sentStruct({ ...WITH_STATUS, schema: [2, struct({ columns: [1, list(COLUMN_DESCRIPTION)] }), 'optional'] }),
  fetch: sentStruct({ ...WITH_STATUS, hasMoreRows: [2, BOOL, 'optional'], results: [3, SELF_WRITING, 'optional'] }),
  queryId: sentStruct({ queryId: [1, TEXT] }),
};
