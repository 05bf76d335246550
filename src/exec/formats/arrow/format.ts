// The numbers and names of Arrow's Schema.fbs, Message.fbs and File.fbs.

export const FILE_MAGIC = Buffer.from('ARROW1');
/** Stands before the length of each message. */
export const CONTINUATION = -1;
/** In place of a compressed buffer's size: its bytes follow as they are. */
export const NOT_COMPRESSED = -1n;

export const Version = { v4: 3, v5: 4 } as const;
export const Header = { schema: 1, dictionaryBatch: 2, recordBatch: 3 } as const;
export const Codec = { lz4Frame: 0, zstd: 1 } as const;
export const Precision = { half: 0, single: 1, double: 2 } as const;
export const DateUnit = { day: 0, milli: 1 } as const;
export const TimeUnit = { second: 0, milli: 1, micro: 2, nano: 3 } as const;
export const IntervalUnit = { yearMonth: 0, dayTime: 1, monthDayNano: 2 } as const;

export const TypeId = {
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedBinary: 15,
  fixedList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  runEndEncoded: 22,
  binaryView: 23,
  utf8View: 24,
  listView: 25,
  largeListView: 26,
} as const;

/** Keys of a field's metadata. */
export const MetadataKey = {
  extension: 'ARROW:extension:name',
  extensionDetail: 'ARROW:extension:metadata',
  sqlType: 'bulti:type',
} as const;

export const Extension = { uuid: 'arrow.uuid', json: 'arrow.json' } as const;
