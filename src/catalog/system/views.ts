// The views of the schema `system`. Their rows are made when a statement names them.
import { rowsOf } from '../stored/files.js';
import type { CatalogRelation, ManagedTable, Table } from '../state.js';
import type { CacheLevel, DataFile } from '../tables/table.js';
import { INT4, INT8, TEXT } from '../types/type.js';
import { HISTORY_VIEWS, type HistoryFacts } from './history-views.js';
import { type SystemView, type ViewColumns, viewOver } from './system-view.js';

interface ExecutorFacts {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  readonly state: string;
  readonly cores: number;
  readonly runningTasks: number;
  readonly residentBytes: number;
}

interface FileFacts {
  readonly table: Table;
  readonly file: DataFile;
  readonly partition: string | null;
}

export interface CacheFacts {
  readonly table: CatalogRelation;
  readonly level: CacheLevel;
  readonly memoryBytes: number;
  readonly diskBytes: number;
}

/** What the running server tells the views. */
export interface SystemFacts extends HistoryFacts {
  executors(): readonly ExecutorFacts[];
  files(): readonly FileFacts[];
  managedTables(): readonly ManagedTable[];
  cachedTables(): readonly CacheFacts[];
}

const systemView = <Item>(items: (facts: SystemFacts) => readonly Item[], columns: ViewColumns<Item>) =>
  viewOver(items, columns);

export const levelName = ({ memory, disk }: CacheLevel): string =>
  memory && disk ? 'MEMORY_AND_DISK' : memory ? 'MEMORY_ONLY' : 'DISK_ONLY';

const executors = systemView((facts) => facts.executors(), {
  id: [TEXT, ({ id }) => id],
  host: [TEXT, ({ host }) => host],
  pid: [INT4, ({ pid }) => pid],
  state: [TEXT, ({ state }) => state],
  cores: [INT4, ({ cores }) => cores],
  running_tasks: [INT4, ({ runningTasks }) => runningTasks],
  resident_bytes: [INT8, ({ residentBytes }) => BigInt(residentBytes)],
});

const files = systemView((facts) => facts.files(), {
  schema_name: [TEXT, ({ table }) => table.schema],
  table_name: [TEXT, ({ table }) => table.name],
  path: [TEXT, ({ file }) => file.path],
  bytes: [INT8, ({ file }) => BigInt(file.size)],
  row_count: [INT8, ({ file }) => BigInt(rowsOf(file))],
  row_groups: [INT4, ({ file }) => file.rowGroups.length],
  partition: [TEXT, ({ partition }) => partition],
  bucket: [INT4, ({ file }) => file.bucket ?? null],
});

const cache = systemView((facts) => facts.cachedTables(), {
  schema_name: [TEXT, ({ table }) => table.schema],
  table_name: [TEXT, ({ table }) => table.name],
  storage_level: [TEXT, ({ level }) => levelName(level)],
  memory_bytes: [INT8, ({ memoryBytes }) => BigInt(memoryBytes)],
  disk_bytes: [INT8, ({ diskBytes }) => BigInt(diskBytes)],
});

const heldRows = systemView((facts) => facts.managedTables().filter(({ held }) => held && held.rows > 0), {
  schema_name: [TEXT, ({ schema }) => schema],
  table_name: [TEXT, ({ name }) => name],
  row_count: [INT8, ({ held }) => BigInt(held?.rows ?? 0)],
  bytes: [INT8, ({ held }) => BigInt(held?.bytes ?? 0)],
});

export const SYSTEM_VIEWS: ReadonlyMap<string, SystemView<SystemFacts>> = new Map(
  Object.entries({ cache, executors, files, held_rows: heldRows, ...HISTORY_VIEWS }),
);
