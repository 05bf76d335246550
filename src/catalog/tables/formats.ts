// The formats that `USING`, the `read_` functions and `COPY TO` know.

export interface FormatEntry {
  /** Its module in exec/formats/, which is loaded on first use. */
  readonly module: string;
  /** What that module exports it as, if not by the format's name. */
  readonly exportedAs?: string;
  /** The endings of a path that make `COPY TO` choose it. */
  readonly extensions?: readonly string[];
  /** The types under which a file of it is uploaded. */
  readonly mediaTypes?: readonly string[];
  /** Its files do not state their columns' types. */
  readonly isText?: true;
  /** Columns are found by name, so a table may list any of them. */
  readonly matchesByName?: true;
  /** Its tables are not simply the files at a location: see `TableSource`. */
  readonly isSource?: true;
  /** FROM does not take it as the first part of a path, as it does in csv.`people.csv`. */
  readonly hasNoShorthand?: true;
}

export const FORMATS: ReadonlyMap<string, FormatEntry> = new Map<string, FormatEntry>([
  [
    'parquet',
    {
      module: 'parquet/index.js',
      extensions: ['parquet'],
      mediaTypes: ['application/vnd.apache.parquet'],
      matchesByName: true,
    },
  ],
  ['csv', { module: 'csv/index.js', extensions: ['csv'], mediaTypes: ['text/csv'], isText: true }],
  ['tsv', { module: 'csv/index.js', extensions: ['tsv'], mediaTypes: ['text/tab-separated-values'], isText: true }],
  ['text', { module: 'text/plain-text.js', exportedAs: 'plainText', isText: true }],
  ['pgtext', { module: 'text/postgres-text.js', exportedAs: 'postgresText', isText: true, hasNoShorthand: true }],
  [
    'json',
    {
      module: 'json/index.js',
      extensions: ['json', 'jsonl', 'ndjson'],
      mediaTypes: ['application/json', 'application/x-ndjson'],
      isText: true,
      matchesByName: true,
    },
  ],
  ['avro', { module: 'avro/index.js', extensions: ['avro'], matchesByName: true }],
  ['orc', { module: 'orc/index.js', extensions: ['orc'], matchesByName: true }],
  [
    'arrow',
    {
      module: 'arrow/index.js',
      extensions: ['arrow', 'feather', 'ipc'],
      mediaTypes: ['application/vnd.apache.arrow.stream', 'application/vnd.apache.arrow.file'],
      matchesByName: true,
    },
  ],
  ['delta', { module: 'delta/index.js', isSource: true }],
  ['jdbc', { module: 'jdbc/index.js', isSource: true, hasNoShorthand: true }],
]);

export const formatWithExtension = (extension: string): string | undefined =>
  [...FORMATS].find(([, { extensions }]) => extensions?.includes(extension))?.[0];
