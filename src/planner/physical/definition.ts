// What the planner asks of an operator, and what it takes for granted where the operator does not say.
import type { Settings } from '../../catalog/settings/settings.js';
import { emptyIfInputIs } from '../adaptive/empty-stages.js';
import type { KeyDemand } from '../adaptive/key-demands.js';
import type { StoredKeys } from '../adaptive/stored-keys.js';
import type { Column, Expr } from '../logical/expr.js';
import type { LogicalPlan } from '../logical/plan.js';
import { childrenOf } from '../logical/tree.js';
import { type Cost, streamingCost } from './cost.js';
import type { Creator } from './create.js';
import type { Needed } from './nodes.js';
import * as listed from './operators/index.js';
import type { Node, OrderKey, PhysicalPlan, Size } from './plan.js';
import { type Distribution, isSingle, SINGLE, UNKNOWN } from './properties.js';

/** The passes over a plan work through these, so that they need not list the kinds of node. */
interface Traits<Plan> {
  /** Its line of EXPLAIN, which starts with Spark's name for it. */
  describe(plan: Plan): string;
  /** For EXPLAIN alone. By default it handles each row once, as it comes. */
  cost(plan: Plan): Cost;
  /** All that it evaluates. By default nothing. */
  exprs(plan: Plan): readonly (Expr | undefined)[];

  /** The node over the exchanges and sorts that it needs; requirements.ts has the means. By default it needs none. */
  satisfy(plan: Plan, settings: Settings): PhysicalPlan;
  /** How many shuffle partitions its work would fill. By default 1. */
  partitionsWanted(plan: Plan): number;
  /** By default all that is known is whether its inputs run as one task. */
  distribution(plan: Plan): Distribution;
  /** The order within each task. By default none. */
  ordering(plan: Plan): readonly OrderKey[];

  /** Whether the same rows in another order could give other rows, or send them to other partitions. By default not. */
  dependsOnOrder(plan: Plan): boolean;
  /** Whether equal input could give other batches, as when memory or timing has a say. By default not. */
  mayReorder(plan: Plan): boolean;

  /** Its rows, given the revised estimates of its inputs. By default the estimate stands. */
  revisedRows(plan: Plan): number;
  /** What is left of it once inputs prove empty. By default nothing, if it has an `input` and that is empty. */
  withoutEmpty(plan: Plan): PhysicalPlan;
  /** The node as one task, if its inputs are known to be small. By default it cannot be. */
  asOneTask(plan: Plan, settings: Settings, isProbed: boolean): PhysicalPlan | undefined;
  /** Those of the demands on its rows that an input may meet instead. By default none. */
  demandsOnInput(plan: Plan, demands: readonly KeyDemand[], index: number): readonly KeyDemand[];
  /** The nearest stage below that holds every value of a column but NULL, and maybe more. By default none. */
  storedKeys(plan: Plan, column: Column): StoredKeys | undefined;
}

export interface Creation<Logical> {
  /** It must give the `needed` columns, and may give more. */
  create(plan: Logical, needed: Needed, estimate: Size, creator: Creator): PhysicalPlan;
}

/** An operator whose kind is that of a logical node is created from that node. */
export type Definition<Plan extends Node<string>> = Pick<Traits<Plan>, 'describe'> &
  Partial<Traits<Plan>> &
  (Plan['kind'] extends LogicalPlan['kind'] ? Creation<Extract<LogicalPlan, { kind: Plan['kind'] }>> : unknown);

export const DEFINITIONS: { readonly [Plan in PhysicalPlan as Plan['kind']]: Definition<Plan> } = listed;

const DEFAULTS: Omit<Traits<PhysicalPlan>, 'describe'> = {
  cost: streamingCost,
  exprs: () => [],
  satisfy: (plan) => plan,
  partitionsWanted: () => 1,
  distribution: (plan) => (childrenOf(plan).every(isSingle) ? SINGLE : UNKNOWN),
  ordering: () => [],
  dependsOnOrder: () => false,
  mayReorder: () => false,
  revisedRows: ({ estimate }) => estimate.rows,
  withoutEmpty: (plan) => ('input' in plan ? emptyIfInputIs(plan) : plan),
  asOneTask: () => undefined,
  demandsOnInput: () => [],
  storedKeys: () => undefined,
};

/**
 * Filled on first use: operators ask about their inputs, so their files and this one import each other. For the same
 * reason, what a definition takes from another file as a member must be declared as a `function`, which is hoisted.
 */
let traits: Map<string, Traits<PhysicalPlan>> | undefined;

export function traitsOf({ kind }: PhysicalPlan): Traits<PhysicalPlan> {
  traits ??= new Map(Object.entries(DEFINITIONS).map(([name, own]) => [name, { ...DEFAULTS, ...own }]));
  return traits.get(kind) as Traits<PhysicalPlan>;
}
