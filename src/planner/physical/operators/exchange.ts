import { emptyIfInputIs } from '../../adaptive/empty-stages.js';
import { isSmall } from '../../adaptive/partition-sizes.js';
import type { StoredKeys } from '../../adaptive/stored-keys.js';
import type { Column } from '../../logical/expr.js';
import { storingCost } from '../cost.js';
import type { Definition } from '../definition.js';
import { describeExchange } from '../describe.js';
import { fieldOf } from '../nodes.js';
import type { Node, OrderKey, PhysicalPlan, Unary } from '../plan.js';
import { type Distribution, hashedBy, SINGLE, UNKNOWN } from '../properties.js';

export interface Exchange extends Unary<'exchange'> {
  readonly partitioning: Partitioning;
  readonly resizing: Resizing;
  readonly enforced: boolean;
  /** Exchanges with one key run once. */
  readonly sharedKey?: string;
  /** The real input, while this waits for another exchange with its key. */
  readonly inputSetAside?: PhysicalPlan;
}

/** Stands where an exchange stood, once its stage has started. */
export interface StageRead extends Node<'stageRead'> {
  readonly stage: number;
  readonly partitioning: Partitioning;
  readonly resizing: Resizing;
  /** The stage was started for another exchange. */
  readonly reused: boolean;
  /** The stage has finished, and `estimate` is its true size. */
  readonly measured: boolean;
  /** One task reads all of it. */
  readonly gathered?: true;
}

/** How keys are dealt to partitions. Rows of two sides meet only if both agree. */
export interface Hashing {
  readonly count: number;
  /** Spark's is that of buckets and of DISTRIBUTE BY. The engine's own is faster. */
  readonly hash: 'spark' | 'own';
}

export type Partitioning =
  /** These three write one partition. It is read by every task, in pieces of any size, or by one task. */
  | { readonly kind: 'broadcast' | 'any' }
  /** Its reader takes the writers in turn, which keeps the `order` of a global sort. */
  | { readonly kind: 'single'; readonly order?: readonly OrderKey[] }
  /** The step before `range`: partition 0 has every row, and partition 1 a sample from which to pick bounds. */
  | { readonly kind: 'sampled' }
  | { readonly kind: 'range'; readonly keys: readonly OrderKey[]; readonly count: number }
  | ({ readonly kind: 'hash'; readonly keys: readonly Column[] } & Hashing)
  | { readonly kind: 'roundRobin'; readonly count: number };

/** What adaptive execution may do to the partitions: nothing, merge small ones, or also split large ones. */
export type Resizing = 'none' | 'coalesce' | 'rebalance';

function distribution(plan: Exchange | StageRead): Distribution {
  const { partitioning } = plan;
  if (partitioning.kind === 'single' || (plan.kind === 'stageRead' && plan.gathered)) return SINGLE;
  if (plan.resizing === 'rebalance') return UNKNOWN;
  if (partitioning.kind === 'hash') return hashedBy(partitioning.keys, partitioning.count, partitioning.hash);
  return partitioning.kind === 'range' ? partitioning : UNKNOWN;
}

const ordering = ({ partitioning }: Exchange | StageRead): readonly OrderKey[] =>
  (partitioning.kind === 'single' && partitioning.order) || [];

const ownKeys = (source: Exchange | StageRead, column: Column): StoredKeys => ({
  source,
  key: fieldOf(source.output, column),
});

export const exchange: Definition<Exchange> = {
  describe: ({ partitioning }) => describeExchange(partitioning),
  cost: storingCost,
  distribution,
  ordering,
  dependsOnOrder: ({ partitioning }) => partitioning.kind === 'roundRobin',
  // Other uses of a shared result are waiting for this one to run, and want all its rows.
  withoutEmpty: (plan) => (plan.sharedKey ? plan : emptyIfInputIs(plan)),
  demandsOnInput: ({ sharedKey }, demands) => (sharedKey ? [] : demands),
  storedKeys: ownKeys,
};

export const stageRead: Definition<StageRead> = {
  describe({ partitioning, reused }) {
    const text = describeExchange(partitioning);
    return reused ? `Reused${text.replace(/^Broadcast/, '')}` : text;
  },
  distribution,
  ordering,
  asOneTask: (plan, settings) => (isSmall(plan, settings) ? { ...plan, gathered: true } : undefined),
  storedKeys: ownKeys,
};
