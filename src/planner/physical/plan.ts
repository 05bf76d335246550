// What the nodes of a physical plan have in common. Each kind of node is declared with its operator, in operators/.
import type { Column } from '../logical/expr.js';
import type * as operators from './operators/index.js';

export type * from './operators/index.js';

export type PhysicalPlan = Parameters<(typeof operators)[keyof typeof operators]['describe']>[0];

export interface Node<Kind extends string> {
  readonly kind: Kind;
  /** Names the operator in task inputs and metrics. It survives re-planning. */
  readonly node: number;
  readonly output: readonly Field[];
  readonly estimate: Size;
}

export interface Unary<Kind extends string> extends Node<Kind> {
  readonly input: PhysicalPlan;
}

/** Generated code checks for NULL only where `nullable` says so. */
export interface Field extends Column {
  readonly nullable: boolean;
}

/** Keys of every kind are plain columns here: a projection below computes them. */
export interface OrderKey {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Equal values come together, but maybe in no order. */
  readonly grouped?: boolean;
}

export interface Size {
  readonly rows: number;
  readonly bytes: number;
}

/** Work that `whole` does at once can be split into `partial` below an exchange and `final` above it. */
export type Phase = 'whole' | 'partial' | 'final';
