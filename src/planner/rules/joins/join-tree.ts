import { compare } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import { join } from '../build.js';
import { estimate } from '../estimate.js';
import { type ColumnEstimate, equated, type EstimatedPair, keySelectivity } from '../statistics/column-estimate.js';
import type { JoinGraph, Key, KeyClass, Residue } from './join-graph.js';

/** Some relations of a graph, joined. Sets of relations are bit masks. */
export interface JoinTree {
  readonly relations: bigint;
  /** The relations that one predicate links to it, and those of them that a hash table can serve. */
  readonly linked: bigint;
  readonly hashLinked: bigint;
  readonly rows: number;
  /** The bytes in a row of the columns that are read after the joins. */
  readonly width: number;
  /** Its keys in each class that also has keys elsewhere. */
  readonly openKeys: readonly OpenKeys[];
  readonly openResidues: readonly MaskedResidue[];
  readonly content: LogicalPlan | readonly [JoinTree, JoinTree];
}

interface OpenKeys {
  readonly all: KeyClass;
  readonly own: readonly Key[];
}

type MaskedResidue = Residue & { readonly mask: bigint; readonly order: number };

const maskOf = (relations: readonly number[]): bigint =>
  relations.reduce((mask, index) => mask | (1n << BigInt(index)), 0n);
const unionOf = (residues: readonly MaskedResidue[]): bigint => residues.reduce((all, { mask }) => all | mask, 0n);

export function leavesOf({ relations, classes, residues }: JoinGraph, widths: readonly number[]): JoinTree[] {
  const masked = residues.map((residue, order) => ({ order, mask: maskOf(residue.relations), ...residue }));
  const openKeys = relations.map((): OpenKeys[] => []);
  const byKeys = relations.map(() => 0n);
  for (const all of classes) {
    const mask = maskOf(all.map(({ relation }) => relation));
    for (const key of all) {
      openKeys[key.relation].push({ all, own: [key] });
      byKeys[key.relation] |= mask;
    }
  }
  return relations.map((plan, index) => {
    const openResidues = masked.filter((residue) => residue.relations.includes(index));
    const edges = openResidues.filter((residue) => residue.relations.length === 2);
    return {
      relations: 1n << BigInt(index),
      linked: byKeys[index] | unionOf(edges),
      hashLinked: byKeys[index] | unionOf(edges.filter(({ hashable }) => hashable)),
      rows: Math.max(1, estimate(plan).rows),
      width: widths[index],
      openKeys: openKeys[index],
      openResidues,
      content: plan,
    };
  });
}

function keysIn({ openKeys }: JoinTree, all: KeyClass): readonly Key[] | undefined {
  for (let i = 0; i < openKeys.length; i++) if (openKeys[i].all === all) return openKeys[i].own;
  return undefined;
}

/** For each class that has keys in both trees, those of either. */
function sharedKeys(a: JoinTree, b: JoinTree): { left: KeyClass[]; right: KeyClass[] } {
  const left: KeyClass[] = [];
  const right: KeyClass[] = [];
  for (const { all, own } of a.openKeys) {
    const other = keysIn(b, all);
    if (!other) continue;
    left.push(own);
    right.push(other);
  }
  return { left, right };
}

const completedResidues = (a: JoinTree, b: JoinTree): MaskedResidue[] =>
  a.openResidues.filter(({ mask }) => (mask & (a.relations | b.relations)) === mask);

/**
 * A key for each class. Keys of one relation are preferred, so that a multi-column key is seen as one; then those of
 * the largest table, whose scan gains most from a runtime filter.
 */
function chooseKeys(classes: readonly KeyClass[]): Key[] {
  if (classes.every((keys) => keys.length === 1)) return classes.map((keys) => keys[0]);
  const covered: number[] = [];
  for (const keys of classes) for (const { relation } of keys) covered[relation] = (covered[relation] ?? 0) + 1;
  const advantage = (a: Key, b: Key): number =>
    covered[a.relation] - covered[b.relation] || a.estimate.source.rows - b.estimate.source.rows;
  return classes.map((keys) => keys.reduce((best, key) => (advantage(key, best) > 0 ? key : best)));
}

function estimateKeys(classes: readonly KeyClass[], rows: number): ColumnEstimate[] {
  return chooseKeys(classes).map((chosen, i) => {
    const equals = classes[i].map((key) => key.estimate);
    return equated(chosen.estimate, equals, rows);
  });
}

export function joinedRows(a: JoinTree, b: JoinTree): number {
  const { left, right } = sharedKeys(a, b);
  const others = estimateKeys(right, b.rows);
  const selectivity = keySelectivity(estimateKeys(left, a.rows).map((column, i): EstimatedPair => [column, others[i]]));
  const rows = completedResidues(a, b).reduce((kept, { share }) => kept * share, a.rows * b.rows * selectivity);
  // Costs multiply rows, and must stay finite to be compared.
  return Math.min(Math.max(1, rows), 1e100);
}

function keysLeftOpen(a: JoinTree, b: JoinTree): OpenKeys[] {
  const open: OpenKeys[] = [];
  for (const keys of a.openKeys) {
    const { all, own } = keys;
    const other = keysIn(b, all);
    if (!other) open.push(keys);
    else if (own.length + other.length < all.length) open.push({ all, own: own.concat(other) });
  }
  for (const keys of b.openKeys) if (!keysIn(a, keys.all)) open.push(keys);
  return open;
}

export function combine(a: JoinTree, b: JoinTree): JoinTree {
  const relations = a.relations | b.relations;
  const residues = a.openResidues.concat(b.openResidues.filter(({ mask }) => (mask & a.relations) === 0n));
  return {
    relations,
    linked: a.linked | b.linked,
    hashLinked: a.hashLinked | b.hashLinked,
    rows: joinedRows(a, b),
    width: a.width + b.width,
    openKeys: keysLeftOpen(a, b),
    openResidues: residues.filter(({ mask }) => (mask & relations) !== mask),
    content: a.rows >= b.rows ? [a, b] : [b, a],
  };
}

/** The larger input of each join is on the left. */
export function planOf({ content }: JoinTree): LogicalPlan {
  if ('kind' in content) return content;
  const [left, right] = content;
  const keys = sharedKeys(left, right);
  const rightKeys = chooseKeys(keys.right);
  const equalities = chooseKeys(keys.left).map((key, i) => compare('=', key.expr, rightKeys[i].expr));
  const residues = completedResidues(left, right).sort((a, b) => a.order - b.order);
  return join('inner', planOf(left), planOf(right), [...equalities, ...residues.map(({ predicate }) => predicate)]);
}
