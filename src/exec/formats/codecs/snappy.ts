const MAX_LENGTH_BYTES = 5;

/** A block begins with the size of its output, seven bits to a byte. This is where its elements do. */
export function snappyElements(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at++] & 0x80 && at - start < MAX_LENGTH_BYTES);
  return at;
}

export function snappySize(bytes: Uint8Array, start: number): number {
  let size = 0;
  for (let at = snappyElements(bytes, start) - 1; at >= start; at--) size = 128 * size + (bytes[at] & 0x7f);
  return size;
}
