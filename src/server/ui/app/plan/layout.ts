// Places operators with the result at the top, and the operators of each stage in one frame.
import dagre from '@dagrejs/dagre';
import type { PlanNode } from '../../../../catalog/history/records.js';

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface Edge {
  /** The node whose rows flow along it. */
  readonly input: number;
  readonly path: string;
}

export interface PlanLayout {
  readonly width: number;
  readonly height: number;
  /** By node id. */
  readonly boxes: readonly Box[];
  readonly frames: readonly (Box & { readonly stage: number })[];
  readonly edges: readonly Edge[];
}

const NODE = { width: 224, height: 60 };
const FRAME_PADDING = 10;
const FRAME_TITLE = 22;

function frameAround(boxes: readonly Box[]): Box {
  const left = Math.min(...boxes.map((box) => box.left)) - FRAME_PADDING;
  const top = Math.min(...boxes.map((box) => box.top)) - FRAME_TITLE;
  const right = Math.max(...boxes.map((box) => box.left + box.width)) + FRAME_PADDING;
  const bottom = Math.max(...boxes.map((box) => box.top + box.height)) + FRAME_PADDING;
  return { left, top, width: right - left, height: bottom - top };
}

function edgePath(parent: Box, input: Box): string {
  const [x1, y1] = [parent.left + parent.width / 2, parent.top + parent.height];
  const [x2, y2] = [input.left + input.width / 2, input.top];
  const middle = (y1 + y2) / 2;
  return `M${x1} ${y1}C${x1} ${middle} ${x2} ${middle} ${x2} ${y2}`;
}

export function layOut(plan: readonly PlanNode[]): PlanLayout {
  const graph = new dagre.graphlib.Graph({ compound: true });
  graph.setGraph({ nodesep: 16, edgesep: 12, ranksep: 14, marginx: 24, marginy: 32 });
  const stages = [...new Set(plan.flatMap(({ stage }) => stage ?? []))];
  for (const stage of stages) graph.setNode(`stage ${stage}`, {});
  for (const { id, stage } of plan) {
    graph.setNode(String(id), { ...NODE });
    if (stage !== undefined) graph.setParent(String(id), `stage ${stage}`);
  }
  for (const { id, children } of plan) for (const child of children) graph.setEdge(String(id), String(child), {});
  dagre.layout(graph);

  const boxes = plan.map(({ id }) => {
    const { x, y } = graph.node(String(id)) as { x: number; y: number };
    return { left: x - NODE.width / 2, top: y - NODE.height / 2, ...NODE };
  });
  const { width, height } = graph.graph() as { width: number; height: number };
  return {
    width,
    height,
    boxes,
    frames: stages.map((stage) => ({ stage, ...frameAround(boxes.filter((_, id) => plan[id].stage === stage)) })),
    edges: plan.flatMap(({ id, children }) =>
      children.map((input) => ({ input, path: edgePath(boxes[id], boxes[input]) })),
    ),
  };
}
