import type { ByteRange } from '../store.js';

export const MAX_SPAN_BYTES = 8 << 20;
export const MIN_SPAN_BYTES = 128 << 10;
/** Fetching this much that nobody wants takes about as long as one more request. */
const MAX_GAP_BYTES = 512 << 10;

export const endOf = ({ position, bytes }: ByteRange): number => position + bytes;

/** The ranges to request for those that are wanted: in order, near ones joined, and none longer than `spanBytes`. */
export function spansFor(wanted: readonly ByteRange[], size: number, spanBytes: number): ByteRange[] {
  const runs: { start: number; end: number }[] = [];
  for (const range of [...wanted].sort((a, b) => a.position - b.position)) {
    // The ranges may come from a damaged footer.
    const [start, end] = [Math.max(range.position, 0), Math.min(endOf(range), size)];
    const last = runs.at(-1);
    if (!(start < end)) continue;
    if (last && start - last.end <= MAX_GAP_BYTES) last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs.flatMap(({ start, end }) =>
    Array.from({ length: Math.ceil((end - start) / spanBytes) }, (_, i) => {
      const position = start + i * spanBytes;
      return { position, bytes: Math.min(spanBytes, end - position) };
    }),
  );
}

/** The parts of a range that none of the others has. */
export function uncovered(range: ByteRange, others: readonly ByteRange[]): ByteRange[] {
  const end = endOf(range);
  const overlapping = others.filter((other) => other.position < end && endOf(other) > range.position);
  const parts: ByteRange[] = [];
  let { position } = range;
  for (const other of overlapping.sort((a, b) => a.position - b.position)) {
    if (other.position > position) parts.push({ position, bytes: other.position - position });
    position = Math.max(position, endOf(other));
  }
  return position < end ? [...parts, { position, bytes: end - position }] : parts;
}
