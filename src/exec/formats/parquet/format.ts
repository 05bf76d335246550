// The constants of the format. Enumerations are numbered as in parquet.thrift.

export const MAGIC = 'PAR1';
/** Before a PLAIN byte array, and before a page's runs of levels. */
export const LENGTH_BYTES = 4;

/** Keeps a level within a byte, and the walks of a schema within the stack. */
export const MAX_SCHEMA_DEPTH = 200;

export const levelWidth = (greatest: number): number => 32 - Math.clz32(greatest);

export const Physical = {
  boolean: 0,
  int32: 1,
  int64: 2,
  int96: 3,
  float: 4,
  double: 5,
  byteArray: 6,
  fixedBytes: 7,
} as const;

export const Repetition = { required: 0, optional: 1, repeated: 2 } as const;

export const Encoding = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  deltaBinaryPacked: 5,
  deltaLengthByteArray: 6,
  deltaByteArray: 7,
  rleDictionary: 8,
  byteStreamSplit: 9,
} as const;

export const isDictionaryEncoding = (encoding: number): boolean =>
  encoding === Encoding.plainDictionary || encoding === Encoding.rleDictionary;

export const Codec = { uncompressed: 0, snappy: 1, gzip: 2, lzo: 3, brotli: 4, lz4: 5, zstd: 6, lz4Raw: 7 } as const;

export const PageType = { data: 0, dictionary: 2, dataV2: 3 } as const;

/** The older annotations. */
export const Converted = {
  utf8: 0,
  map: 1,
  mapKeyValue: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  timeMillis: 7,
  timeMicros: 8,
  timestampMillis: 9,
  timestampMicros: 10,
  uint8: 11,
  uint16: 12,
  uint32: 13,
  uint64: 14,
  int8: 15,
  int16: 16,
  int32: 17,
  int64: 18,
  json: 19,
  interval: 21,
} as const;

/** The fields of the LogicalType union. */
export const Logical = {
  string: 1,
  map: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  integer: 10,
  null: 11,
  json: 12,
  uuid: 14,
  float16: 15,
  variant: 16,
} as const;

/** The fields of the TimeUnit union. */
export const TimeUnit = { millis: 1, micros: 2, nanos: 3 } as const;

/** The fields of Statistics. */
export const Statistic = {
  deprecatedMax: 1,
  deprecatedMin: 2,
  nulls: 3,
  distinct: 4,
  max: 5,
  min: 6,
  nans: 9,
} as const;

/** Key-value metadata of ours. Each is a JSON list of leaves: a name for a flat column, and a path for any other. */
export const MarkKey = {
  /** Intervals in a batch's own 16 bytes. */
  exactInterval: 'bulti.exact_intervals',
  /** JSON that is already in the one form of a jsonb. */
  jsonb: 'bulti.jsonb',
} as const;

export const markOf = (path: readonly string[]): string => JSON.stringify(path.length === 1 ? path[0] : path);
