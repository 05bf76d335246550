import { rmSync } from 'node:fs';
import type { Environment } from '../../catalog/functions/definition.js';
import type { Settings } from '../../catalog/settings/settings.js';
import type { Column } from '../../planner/logical/expr.js';
import { positionOf } from '../../planner/physical/nodes.js';
import type { Field, OrderKey, PhysicalPlan } from '../../planner/physical/plan.js';
import type { CallContext } from '../codegen/kernel.js';
import type { Metrics, NodeInput, TaskInputs } from '../executor/task-spec.js';
import type { Batch } from '../memory/batch.js';
import type { RowKey } from '../memory/key-list.js';
import { Scope } from '../memory/workspace.js';
import type { ScanGuide } from './scan/guide.js';
import type { TableCache } from './scan/table-cache.js';

export type Batches = Iterable<Batch>;

/** Pulls batches from its inputs as its own are pulled. It never yields an empty batch. */
export type Operator<Plan extends PhysicalPlan> = (plan: Plan, context: OperatorContext) => Batches;

/** What the operators of one task share. */
export interface Task extends CallContext {
  readonly settings: Settings;
  /** Owns what the slot keeps for this query. */
  readonly queryKey: string;
  readonly tableCache: TableCache;
  checkCancelled(): void;
  newScratchPath(): string;
  metricsOf(node: number): Metrics;
  run(plan: PhysicalPlan, parent: Scope, inputs: TaskInputs): Generator<Batch>;
}

// Shares of a slot's memory. Growing a table can briefly take three times its size, so one operator stops early.
const OPERATOR_SHARE = 0.2;
const CROWDED_SHARE = 0.5;
const SMALL_SHARE = 0.02;

/** One operator's scope. All that it allocates is freed when it ends, or its task does. */
export class OperatorContext extends Scope implements CallContext {
  readonly environment: Environment;
  readonly partition: number;

  constructor(
    parent: Scope,
    readonly task: Task,
    readonly metrics: Metrics,
    private readonly inputs: TaskInputs,
    /** From the nearest operator above that has one to give. */
    readonly guide: ScanGuide | undefined = parent instanceof OperatorContext ? parent.guide : undefined,
  ) {
    super(parent.workspace, parent.arena.child());
    this.environment = task.environment;
    this.partition = task.partition;
  }

  override child(): OperatorContext {
    return new OperatorContext(this, this.task, this.metrics, this.inputs);
  }

  /** A child in which to open an input whose scan is to follow the guide. */
  guiding(guide: ScanGuide | undefined): OperatorContext {
    return new OperatorContext(this, this.task, this.metrics, this.inputs, guide);
  }

  nextSeed(): number {
    return this.task.nextSeed();
  }

  open(plan: PhysicalPlan, inputs = this.inputs): Generator<Batch> {
    return this.task.run(plan, this, inputs);
  }

  inputOf<Kind extends NodeInput['kind']>(node: number, kind: Kind): Extract<NodeInput, { kind: Kind }> {
    const input = this.inputs.get(node);
    if (input?.kind !== kind) throw new Error(`a task lacks its ${kind} input`);
    return input as Extract<NodeInput, { kind: Kind }>;
  }

  /** Whether an operator that holds this many bytes should move them to disk. */
  isOverBudget(bytes: number): boolean {
    const { capacity, used } = this.memory;
    const isCrowded = used - this.workspace.cache.idleBytes > capacity * CROWDED_SHARE;
    return bytes > capacity * (isCrowded ? SMALL_SHARE : OPERATOR_SHARE);
  }

  isForcedToSpill(rows: number): boolean {
    return rows >= this.task.settings['spark.shuffle.spill.numElementsForceSpillThreshold'];
  }

  /** The file is removed with this scope. */
  newSpillPath(): string {
    const path = this.task.newScratchPath();
    this.arena.onRelease(() => rmSync(path, { force: true }));
    return path;
  }
}

export const positionsOf = (fields: readonly Field[], columns: readonly Column[]): number[] =>
  columns.map((column) => positionOf(fields, column));

export const rowKeys = (fields: readonly Field[], keys: readonly OrderKey[]): RowKey[] =>
  keys.map(({ column, ...order }) => ({ position: positionOf(fields, column), ...order }));
