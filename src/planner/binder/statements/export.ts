export type ExportStatement = never;
