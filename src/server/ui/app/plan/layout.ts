// Places operators as a tidy tree, with the result at the top and each operator's inputs in order below it.
import { hierarchy, tree } from 'd3-hierarchy';
import type { PlanNode } from '../../../../catalog/history/records.js';

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

interface Edge {
  /** The node whose rows flow along it. */
  readonly input: number;
  readonly path: string;
  readonly isWithinStage: boolean;
}

export interface PlanLayout {
  readonly width: number;
  readonly height: number;
  /** By node id. */
  readonly boxes: readonly Box[];
  readonly edges: readonly Edge[];
  /** The top node of each stage. */
  readonly stageHeads: ReadonlySet<number>;
}

const NODE = { width: 236, height: 60 };
const COLUMN = NODE.width + 32;
const MARGIN = 44;
/** Between rows: in a chain, where a stage's title goes, and where lines also fan out. */
const GAPS = { plain: 18, stage: 42, branch: 60 };

function edgePath(parent: Box, input: Box): string {
  const [x1, y1] = [parent.left + parent.width / 2, parent.top + parent.height];
  const [x2, y2] = [input.left + input.width / 2, input.top];
  if (Math.abs(x2 - x1) < 1) return `M${x1} ${y1}V${y2}`;
  const level = y1 + 24;
  const turn = Math.sign(x2 - x1) * 10;
  return `M${x1} ${y1}V${level - 10}q0 10 ${turn} 10H${x2 - turn}q${turn} 0 ${turn} 10V${y2}`;
}

function gapBelow(plan: readonly PlanNode[], { children, stage }: PlanNode): number {
  if (children.length > 1) return GAPS.branch;
  return children.some((child) => plan[child].stage !== stage) ? GAPS.stage : GAPS.plain;
}

export function layOut(plan: readonly PlanNode[], roots: readonly number[]): PlanLayout {
  // A statement can run several plans, which hang side by side from a top that is not drawn.
  const top = hierarchy(-1, (id) => [...(id < 0 ? roots : plan[id].children)]);
  const nodes = tree<number>()
    .nodeSize([COLUMN, 1])
    .separation(() => 1)(top)
    .descendants()
    .slice(1);

  // Nodes come row by row, so a row's top is settled before the next one's is asked for.
  const rowTops = [0, MARGIN];
  for (const { depth, data } of nodes) {
    rowTops[depth + 1] = Math.max(rowTops[depth + 1] ?? 0, rowTops[depth] + NODE.height + gapBelow(plan, plan[data]));
  }
  const leftmost = nodes.reduce((least, { x }) => Math.min(least, x), 0);
  const boxes: Box[] = [];
  for (const { data, x, depth } of nodes) boxes[data] = { left: x - leftmost + MARGIN, top: rowTops[depth], ...NODE };

  const edgesOf = ({ id, children, stage }: PlanNode): Edge[] =>
    children.map((input) => ({
      input,
      path: edgePath(boxes[id], boxes[input]),
      isWithinStage: stage !== undefined && stage === plan[input].stage,
    }));
  const edges = plan.flatMap(edgesOf);
  const inner = new Set(edges.filter(({ isWithinStage }) => isWithinStage).map(({ input }) => input));
  return {
    width: boxes.reduce((most, { left }) => Math.max(most, left), 0) + NODE.width + MARGIN,
    height: rowTops[top.height] + NODE.height + MARGIN,
    boxes,
    edges,
    stageHeads: new Set(plan.filter(({ id, stage }) => stage !== undefined && !inner.has(id)).map(({ id }) => id)),
  };
}
