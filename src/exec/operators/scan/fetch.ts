import type { Fetch } from '../../../planner/physical/plan.js';
import { readVector } from '../../memory/values.js';
import type { Operator, OperatorContext } from '../context.js';
import type { ScanGuide } from './guide.js';

/** By path, in ascending order. */
function wantedPositions({ right }: Fetch, context: OperatorContext): Map<string, number[]> {
  const wanted = new Map<string, number[]>();
  for (const { vectors, rows } of context.open(right)) {
    const [paths, positions] = vectors.map((vector, i) =>
      readVector(context.memory, vector, right.output[i].type, rows),
    );
    for (const [row, path] of (paths as string[]).entries()) {
      if (!wanted.has(path)) wanted.set(path, []);
      wanted.get(path)?.push(Number(positions[row]));
    }
  }
  for (const positions of wanted.values()) positions.sort((a, b) => a - b);
  return wanted;
}

export const fetchRows: Operator<Fetch> = (plan, context) => {
  const { i32, i64 } = context.memory;
  const wanted = wantedPositions(plan, context);
  let inRowGroup: readonly number[] = [];
  const guide: ScanGuide = {
    node: plan.left.node,
    arrange: (splits) => splits.filter(({ file }) => wanted.has(file.path)),
    wants({ file }, { firstRow, rows }) {
      inRowGroup =
        wanted.get(file.path)?.filter((position) => position >= firstRow && position < firstRow + rows) ?? [];
      return inRowGroup.length > 0;
    },
    test: {
      positions: [plan.left.columns.length - 1],
      pure: false,
      optional: false,
      // The scan has no other test, so this one sees consecutive rows.
      select([{ data }], rows, out) {
        const first = Number(i64[data >> 3]);
        const selected = inRowGroup.map((position) => position - first).filter((row) => row >= 0 && row < rows);
        i32.set(selected, out >> 2);
        return selected.length;
      },
    },
  };
  return context.guiding(guide).open(plan.left);
};
