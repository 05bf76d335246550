// The package's `bulti/client`. It speaks REST, and imports no server code.
export { Column, type ColumnLike, type Operand, type WindowSpec } from './column.js';
export { BultiError, type ConnectOptions, type Notice, type Result, type RunOptions } from './connection.js';
export { broadcast, DataFrame } from './data-frame.js';
export * from './functions.js';
export { GroupedData } from './grouped-data.js';
export type { JoinType } from './join.js';
export { DataFrameReader } from './reader.js';
export { connect, Session } from './session.js';
export type { UdfSignature } from './udf.js';
export type { Field, Row, Value } from './values.js';
export { DataFrameWriter, type SaveMode } from './writer.js';
