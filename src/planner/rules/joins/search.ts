import { weightOf } from '../../physical/joins/cost.js';
import { combine, joinedRows, type JoinTree } from './join-tree.js';

/** The exhaustive search takes three times as long for each further tree. */
const MAX_EXHAUSTIVE = 10;

const KEY_BYTES = 8;
/** Storing, reading and indexing this much of a build side costs as much as one row that streams through a join. */
const WEIGHT_PER_STREAMED_ROW = 6;

const buildCost = ({ rows, width, openKeys }: JoinTree): number =>
  weightOf({ rows, bytes: rows * (width + KEY_BYTES * openKeys.length) }) / WEIGHT_PER_STREAMED_ROW;

const areLinked = (a: JoinTree, b: JoinTree): boolean => (a.linked & b.relations) !== 0n;
const areHashLinked = (a: JoinTree, b: JoinTree): boolean => (a.hashLinked & b.relations) !== 0n;

/** The cheapest bushy join of trees that are all connected, by dynamic programming over connected subsets. */
function searchExhaustively(leaves: readonly JoinTree[]): JoinTree {
  const count = 1 << leaves.length;
  const trees = new Array<JoinTree | undefined>(count).fill(undefined);
  // Typed arrays cost more to allocate than they save here.
  const [costs, buildCosts, bestPart, linked, hashLinked] = [0, 1, 2, 3, 4].map(() => new Array<number>(count).fill(0));
  leaves.forEach((leaf, i) => {
    trees[1 << i] = leaf;
    buildCosts[1 << i] = buildCost(leaf);
    leaves.forEach((other, j) => {
      if (areLinked(leaf, other)) linked[1 << i] |= 1 << j;
      if (areHashLinked(leaf, other)) hashLinked[1 << i] |= 1 << j;
    });
  });

  for (let set = 3; set < count; set++) {
    const lowest = set & -set;
    const others = set ^ lowest;
    if (others === 0) continue;
    linked[set] = linked[lowest] | linked[others];
    hashLinked[set] = hashLinked[lowest] | hashLinked[others];
    let best = Infinity;
    for (let part = others; part > 0; part = (part - 1) & others) {
      const rest = set ^ part;
      const a = trees[part];
      const b = trees[rest];
      if (!a || !b || (linked[part] & rest) === 0) continue;
      // One input is built and the other streams. Without a hash table, all pairs are tried.
      const pairs = (hashLinked[part] & rest) === 0 ? a.rows * b.rows : 0;
      const cost = costs[part] + costs[rest] + Math.min(buildCosts[part] + b.rows, buildCosts[rest] + a.rows) + pairs;
      if (cost >= best) continue;
      best = cost;
      bestPart[set] = part;
    }
    if (best === Infinity) continue;
    const tree = combine(trees[set ^ bestPart[set]] as JoinTree, trees[bestPart[set]] as JoinTree);
    trees[set] = tree;
    buildCosts[set] = buildCost(tree);
    costs[set] = best + tree.rows;
  }
  return trees[count - 1] as JoinTree;
}

/** Joins the linked pair that gives the fewest rows, again and again, until few enough trees remain. */
function reduceGreedily(leaves: readonly JoinTree[]): JoinTree[] {
  let trees: JoinTree[] = [];
  let candidates: { a: JoinTree; b: JoinTree; rows: number }[] = [];
  const add = (b: JoinTree): void => {
    for (const a of trees.filter((tree) => areLinked(tree, b))) {
      candidates.push({ a, b, rows: areHashLinked(a, b) ? joinedRows(a, b) : a.rows * b.rows });
    }
    trees.push(b);
  };
  leaves.forEach(add);
  while (trees.length > MAX_EXHAUSTIVE) {
    const { a, b } = candidates.reduce((best, candidate) => (candidate.rows < best.rows ? candidate : best));
    const remains = (tree: JoinTree): boolean => tree !== a && tree !== b;
    trees = trees.filter(remains);
    candidates = candidates.filter((candidate) => remains(candidate.a) && remains(candidate.b));
    add(combine(a, b));
  }
  return trees;
}

function connectedGroups(leaves: readonly JoinTree[]): JoinTree[][] {
  const groups: JoinTree[][] = [];
  const unseen = new Set(leaves);
  for (const first of unseen) {
    const group = [first];
    unseen.delete(first);
    for (const member of group) {
      for (const other of unseen) if (areLinked(member, other) && unseen.delete(other)) group.push(other);
    }
    groups.push(group);
  }
  return groups;
}

/** Cross products come last, and only between groups that no predicate links. */
export const cheapestJoin = (leaves: readonly JoinTree[]): JoinTree =>
  connectedGroups(leaves)
    .map((group) => searchExhaustively(group.length > MAX_EXHAUSTIVE ? reduceGreedily(group) : group))
    .sort((a, b) => a.rows - b.rows)
    .reduce(combine);
