import type { Settings } from '../../../catalog/settings/settings.js';
import type { NodeInput } from '../../executor/task-spec.js';
import type { CacheMap } from '../cache-map.js';
import type { StageOutput } from './stage-output.js';

export type InputEntries = (readonly [node: number, input: NodeInput])[];

/** How a part of a stage is cut into tasks. Inputs are made on demand, so they name the current files of other stages. */
export interface Tasks {
  readonly count: number;
  inputs(index: number): InputEntries;
  /** See `TaskSet`. */
  preferredSlot?(index: number): string | undefined;
  preferredExecutor?(index: number): string | undefined;
}

export interface LayoutContext {
  readonly settings: Settings;
  readonly slotCount: number;
  readonly cacheMap: CacheMap;
  outputOf(stage: number): StageOutput;
  /** For EXPLAIN ANALYZE. */
  note(node: number, text: string): void;
}
