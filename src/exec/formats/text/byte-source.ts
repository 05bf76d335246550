/** Bytes in order. Fills some of `target` and says how much, which is 0 only at the end. */
export type ByteSource = (target: Uint8Array) => number;

/** Stops short of the target's end only where the source does. */
export function fill(source: ByteSource, target: Uint8Array): number {
  let filled = 0;
  while (filled < target.length) {
    const read = source(target.subarray(filled));
    if (read === 0) break;
    filled += read;
  }
  return filled;
}

export function firstBytes(source: ByteSource, most: number): Buffer {
  const bytes = Buffer.allocUnsafe(most);
  return bytes.subarray(0, fill(source, bytes));
}

/** Joins pieces of any size. `next` gives undefined at the end. */
export function fromPieces(next: () => Uint8Array | undefined): ByteSource {
  let piece: Uint8Array | undefined = new Uint8Array();
  return (target) => {
    while (piece?.length === 0) piece = next();
    if (!piece) return 0;
    const bytes = Math.min(target.length, piece.length);
    target.set(piece.subarray(0, bytes));
    piece = piece.subarray(bytes);
    return bytes;
  };
}
