import { widthOf } from '../../../catalog/types/storage.js';
import { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { viewsOf } from '../../../exec/memory/values.js';

/** Shares the chunk's bytes. */
export function sliceChunk(chunk: ResultChunk, from: number, to: number): ResultChunk {
  if (from === 0 && to === chunk.rows) return chunk;
  const vectors = chunk.vectors.map(({ data, validity }, i) => ({
    data: data + from * widthOf(chunk.types[i]),
    validity: validity && validity + from,
  }));
  return new ResultChunk(chunk.views, chunk.types, vectors, to - from);
}

/** Text stays where it is, since a row holds only its address. */
export function reverseChunk(chunk: ResultChunk): ResultChunk {
  const { views, types, vectors, rows } = chunk;
  if (rows === 1) return chunk;
  const copy = new Uint8Array(views.bytes);
  const reverse = (start: number, width: number): void => {
    for (let row = 0; row < rows; row++) {
      const [from, to] = [start + row * width, start + (rows - 1 - row) * width];
      for (let byte = 0; byte < width; byte++) copy[to + byte] = views.bytes[from + byte];
    }
  };
  vectors.forEach(({ data, validity }, i) => {
    reverse(data, widthOf(types[i]));
    if (validity) reverse(validity, 1);
  });
  return new ResultChunk(viewsOf(copy.buffer), types, vectors, rows);
}
