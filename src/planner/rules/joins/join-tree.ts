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
  readonly openKeys: ReadonlyMap<KeyClass, readonly Key[]>;
  readonly openResidues: readonly MaskedResidue[];
  readonly content: LogicalPlan | readonly [JoinTree, JoinTree];
}

type MaskedResidue = Residue & { readonly mask: bigint; readonly order: number };

const maskOf = (relations: readonly number[]): bigint =>
  relations.reduce((mask, index) => mask | (1n << BigInt(index)), 0n);
const unionOf = (masks: readonly bigint[]): bigint => masks.reduce((all, mask) => all | mask, 0n);

export function leavesOf({ relations, classes, residues }: JoinGraph, widths: readonly number[]): JoinTree[] {
  const masked = residues.map((residue, order) => ({ ...residue, order, mask: maskOf(residue.relations) }));
  const classMasks = new Map(classes.map((keys) => [keys, maskOf(keys.map(({ relation }) => relation))]));
  return relations.map((plan, index) => {
    const ownKeys = classes.map((keys) => [keys, keys.filter(({ relation }) => relation === index)] as const);
    const openKeys = new Map(ownKeys.filter(([, own]) => own.length > 0));
    const openResidues = masked.filter((residue) => residue.relations.includes(index));
    const edges = openResidues.filter((residue) => residue.relations.length === 2);
    const byKeys = unionOf([...openKeys.keys()].map((keys) => classMasks.get(keys) as bigint));
    return {
      relations: maskOf([index]),
      linked: byKeys | unionOf(edges.map(({ mask }) => mask)),
      hashLinked: byKeys | unionOf(edges.filter(({ hashable }) => hashable).map(({ mask }) => mask)),
      rows: Math.max(1, estimate(plan).rows),
      width: widths[index],
      openKeys,
      openResidues,
      content: plan,
    };
  });
}

const sharedClasses = (a: JoinTree, b: JoinTree): KeyClass[] =>
  [...a.openKeys.keys()].filter((keys) => b.openKeys.has(keys));

const completedResidues = (a: JoinTree, b: JoinTree): MaskedResidue[] =>
  a.openResidues.filter(({ mask }) => (mask & (a.relations | b.relations)) === mask);

const keysIn = (tree: JoinTree, keys: KeyClass): readonly Key[] => tree.openKeys.get(keys) ?? [];

/**
 * A key for each class. Keys of one relation are preferred, so that a multi-column key is seen as one; then those of
 * the largest table, whose scan gains most from a runtime filter.
 */
function chooseKeys(tree: JoinTree, classes: readonly KeyClass[]): Key[] {
  const covered: number[] = [];
  for (const keys of classes)
    for (const { relation } of keysIn(tree, keys)) covered[relation] = (covered[relation] ?? 0) + 1;
  const advantage = (a: Key, b: Key): number =>
    covered[a.relation] - covered[b.relation] || a.estimate.source.rows - b.estimate.source.rows;
  return classes.map((keys) => keysIn(tree, keys).reduce((best, key) => (advantage(key, best) > 0 ? key : best)));
}

function estimateKeys(tree: JoinTree, classes: readonly KeyClass[]): ColumnEstimate[] {
  return chooseKeys(tree, classes).map((chosen, i) => {
    const equals = keysIn(tree, classes[i]).map((key) => key.estimate);
    return equated(chosen.estimate, equals, tree.rows);
  });
}

export function joinedRows(a: JoinTree, b: JoinTree): number {
  const classes = sharedClasses(a, b);
  const [left, right] = [estimateKeys(a, classes), estimateKeys(b, classes)];
  const selectivity = keySelectivity(left.map((column, i): EstimatedPair => [column, right[i]]));
  const rows = completedResidues(a, b).reduce((kept, { share }) => kept * share, a.rows * b.rows * selectivity);
  // Costs multiply rows, and must stay finite to be compared.
  return Math.min(Math.max(1, rows), 1e100);
}

export function combine(a: JoinTree, b: JoinTree): JoinTree {
  const relations = a.relations | b.relations;
  const openKeys = new Map(a.openKeys);
  for (const [keys, own] of b.openKeys) {
    const present = [...keysIn(a, keys), ...own];
    if (present.length < keys.length) openKeys.set(keys, present);
    else openKeys.delete(keys);
  }
  return {
    relations,
    linked: a.linked | b.linked,
    hashLinked: a.hashLinked | b.hashLinked,
    rows: joinedRows(a, b),
    width: a.width + b.width,
    openKeys,
    openResidues: [...new Set([...a.openResidues, ...b.openResidues])].filter(
      ({ mask }) => (mask & relations) !== mask,
    ),
    content: a.rows >= b.rows ? [a, b] : [b, a],
  };
}

/** The larger input of each join is on the left. */
export function planOf({ content }: JoinTree): LogicalPlan {
  if ('kind' in content) return content;
  const [left, right] = content;
  const classes = sharedClasses(left, right);
  const rightKeys = chooseKeys(right, classes);
  const equalities = chooseKeys(left, classes).map((key, i) => compare('=', key.expr, rightKeys[i].expr));
  const residues = completedResidues(left, right).sort((a, b) => a.order - b.order);
  return join('inner', planOf(left), planOf(right), [...equalities, ...residues.map(({ predicate }) => predicate)]);
}
