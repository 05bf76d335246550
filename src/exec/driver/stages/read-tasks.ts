// Cuts the output of earlier stages into tasks. Coalescing and skew splitting happen here.
import { evenSpans, mayCoalesce, type Span, taskCountFor, total } from '../../../planner/adaptive/partition-sizes.js';
import { skewPieces } from '../../../planner/adaptive/skew.js';
import { canSplit } from '../../../planner/physical/joins/strategies.js';
import { partitionCount, SIDES } from '../../../planner/physical/nodes.js';
import type { Join, Limit, Scan, StageRead } from '../../../planner/physical/plan.js';
import type { BlocksInput } from '../../executor/task-spec.js';
import { bucketHomes, bucketInput } from './source-tasks.js';
import type { LayoutContext, Tasks } from './tasks.js';

/** One task's partitions, and for each leaf the runs that it reads, if not all. */
interface Piece {
  readonly partitions: Span;
  readonly runs?: readonly (Span | undefined)[];
}

/** A piece is split only when it is this many times the size that is aimed for. */
const OVERSIZE = 1.5;
/** As in Spark. */
const PREFERRED_SHARE = 0.2;

export function wholeInput({ stage, partitioning }: StageRead, context: LayoutContext): BlocksInput {
  const output = context.outputOf(stage);
  const samples = partitioning.kind === 'sampled' ? output.samples() : undefined;
  return { kind: 'blocks', segments: output.segments(), samples, whole: `${stage}.${output.version}` };
}

const eachAlone = (count: number): Span[] => Array.from({ length: count }, (_, from) => ({ from, to: from + 1 }));

/** The executor that has the most of some partitions, if it has enough of them to matter. */
function chiefHolder(leaves: readonly (StageRead | Scan)[], partitions: Span, context: LayoutContext) {
  const bytes = new Map<string, number>();
  for (const leaf of leaves) if (leaf.kind === 'stageRead') context.outputOf(leaf.stage).addHoldings(partitions, bytes);
  const most = Math.max(0, ...bytes.values());
  if (most === 0 || most < PREFERRED_SHARE * total([...bytes.values()])) return undefined;
  return [...bytes.keys()].find((executorId) => bytes.get(executorId) === most);
}

function tasksFor(leaves: readonly (StageRead | Scan)[], pieces: readonly Piece[], context: LayoutContext): Tasks {
  const [homes] = leaves.flatMap((leaf) => (leaf.kind === 'scan' ? (bucketHomes(leaf, context) ?? []) : []));
  return {
    count: pieces.length,
    preferredSlot: homes && ((index) => homes.get(pieces[index].partitions.from)),
    inputs: (index) =>
      leaves.map((leaf, i) => {
        const { partitions, runs } = pieces[index];
        if (leaf.kind === 'scan') return [leaf.node, bucketInput(leaf, partitions)];
        const output = context.outputOf(leaf.stage);
        const samples = leaf.partitioning.kind === 'sampled' ? output.samples() : undefined;
        return [leaf.node, { kind: 'blocks', segments: output.segments(partitions, runs?.[i]), samples }];
      }),
    preferredExecutor: (index) => chiefHolder(leaves, pieces[index].partitions, context),
  };
}

function noteCoalescing(reads: readonly StageRead[], tasks: number, context: LayoutContext): void {
  for (const { node, partitioning } of reads) {
    const before = partitionCount(partitioning);
    if (tasks < before) context.note(node, `coalesced ${before} partitions into ${tasks}`);
  }
}

export function gatheredTask(read: StageRead, context: LayoutContext): Tasks {
  noteCoalescing([read], 1, context);
  return {
    count: 1,
    inputs: () => [[read.node, { kind: 'blocks', segments: context.outputOf(read.stage).segments() }]],
    preferredExecutor: () => chiefHolder([read], { from: 0, to: context.outputOf(read.stage).partitions }, context),
  };
}

/** Every pairing of the pieces of a skewed partition's two sides. */
function splitSkew(join: Join, reads: readonly StageRead[], context: LayoutContext): Map<number, Piece[]> {
  const outputs = reads.map(({ stage }) => context.outputOf(stage));
  const counts = outputs.map((output, i) =>
    canSplit(join, SIDES[i]) ? skewPieces(output.partitionBytes(), context.settings) : [],
  );
  const split = new Map<number, Piece[]>();
  for (const partitions of eachAlone(outputs[0].partitions)) {
    const [lefts, rights] = outputs.map((output, i) => {
      const count = counts[i][partitions.from] ?? 1;
      return count > 1 ? evenSpans(output.runBytes(partitions), count) : [undefined];
    });
    const pieces = lefts.flatMap((left) => rights.map((right) => ({ partitions, runs: [left, right] })));
    if (pieces.length > 1) split.set(partitions.from, pieces);
  }
  const tasks = total([...split.values()].map(({ length }) => length));
  if (split.size > 0)
    context.note(
      join.node,
      `skew split ${split.size} ${split.size === 1 ? 'partition' : 'partitions'} into ${tasks} tasks`,
    );
  return split;
}

/** For leaves whose partitions go together: a task reads the same partitions of each, and a key is in one task only. */
export function alignedTasks(
  leaves: readonly (StageRead | Scan)[],
  skewed: Join | undefined,
  context: LayoutContext,
): Tasks {
  const { settings, slotCount } = context;
  const reads = leaves.filter((leaf) => leaf.kind === 'stageRead');
  const count = reads.length > 0 ? partitionCount(reads[0].partitioning) : ((leaves[0] as Scan).buckets?.count ?? 1);
  const split = skewed ? splitSkew(skewed, reads, context) : new Map<number, Piece[]>();
  let spans = eachAlone(count).filter(({ from }) => !split.has(from));
  if (reads.length === leaves.length && reads.every((read) => mayCoalesce(read, settings))) {
    const each = reads.map(({ stage }) => context.outputOf(stage).partitionBytes());
    const sizes = each[0].map((_, partition) =>
      split.has(partition) ? 0 : total(each.map((bytes) => bytes[partition])),
    );
    spans = evenSpans(sizes, taskCountFor(total(sizes), settings, slotCount)).flatMap((span) => around(span, split));
    noteCoalescing(reads, Math.max(1, spans.length + split.size), context);
  }
  return tasksFor(leaves, [...[...split.values()].flat(), ...spans.map((partitions) => ({ partitions }))], context);
}

/** For a limit over a sort by ranges. Only the ranges that it reaches are read, and each task is told which rows to keep. */
export function limitedTasks(read: StageRead, limit: Limit, context: LayoutContext): Tasks {
  const { settings, slotCount } = context;
  const output = context.outputOf(read.stage);
  const [first, end] = [limit.offset, limit.offset + limit.count];
  const before = [0];
  for (const rows of output.partitionRows()) before.push(before[before.length - 1] + rows);
  const sizes = output.partitionBytes().map((bytes, i) => (before[i + 1] > first && before[i] < end ? bytes : 0));
  const spans = mayCoalesce(read, settings)
    ? evenSpans(sizes, taskCountFor(total(sizes), settings, slotCount))
    : eachAlone(sizes.length).filter(({ from }) => sizes[from] > 0);
  const rangesRead = total(spans.map(({ from, to }) => to - from));
  context.note(read.node, `ranges sorted: ${rangesRead} of ${sizes.length}`);
  const tasks = tasksFor(
    [read],
    spans.map((partitions) => ({ partitions })),
    context,
  );
  return {
    ...tasks,
    inputs(index) {
      const { from, to } = spans[index];
      const [start, stop] = [Math.max(first, before[from]), Math.min(end, before[to])];
      const kept = { kind: 'range', start: BigInt(start - before[from]), count: BigInt(stop - start) } as const;
      return [...tasks.inputs(index), [limit.node, kept]];
    },
  };
}

/** What is left of a span without some of its indexes. */
function around({ from, to }: Span, holes: ReadonlyMap<number, unknown>): Span[] {
  const ends = [...holes.keys()].filter((hole) => hole >= from && hole < to);
  return [...ends, to]
    .map((end, i) => ({ from: i === 0 ? from : ends[i - 1] + 1, to: end }))
    .filter((span) => span.to > span.from);
}

/** For rows that may be divided anyhow. A partition is not cut into pieces below `leastBytes`. */
export function freeTasks(read: StageRead, leastBytes: number, context: LayoutContext): Tasks {
  const output = context.outputOf(read.stage);
  const sizes = output.partitionBytes();
  const wanted = taskCountFor(total(sizes), context.settings, context.slotCount);
  const target = Math.max(leastBytes, total(sizes) / wanted);
  const spans = mayCoalesce(read, context.settings) ? evenSpans(sizes, wanted) : eachAlone(sizes.length);
  const pieces = spans.flatMap((partitions): Piece[] => {
    const bytes = total(sizes.slice(partitions.from, partitions.to));
    if (bytes <= OVERSIZE * target) return [{ partitions }];
    return evenSpans(output.runBytes(partitions), Math.round(bytes / target)).map((runs) => ({
      partitions,
      runs: [runs],
    }));
  });
  noteCoalescing([read], Math.max(1, spans.length), context);
  if (read.resizing === 'rebalance' && pieces.length > spans.length)
    context.note(read.node, `skew split into ${pieces.length} tasks`);
  return tasksFor([read], pieces, context);
}
