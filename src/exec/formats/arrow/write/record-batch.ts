import type { Environment } from '../../../../catalog/functions/definition.js';
import { isNested } from '../../../../catalog/types/type.js';
import type { Batch } from '../../../memory/batch.js';
import { widthOf } from '../../../../catalog/types/storage.js';
import { Body } from './body.js';
import { writeFlatArray } from './flat-arrays.js';
import type { NamedType } from './metadata.js';
import { writeNestedArray } from './nested-arrays.js';

/** Gives a function that makes the body of a batch whose addresses count in `bytes`. Each body is new memory. */
export function bodyEncoder(
  columns: readonly NamedType[],
  environment: Environment,
): (bytes: Buffer, batch: Batch) => Body {
  let bytesPerRow = 16 * columns.length;
  return (bytes, { rows, vectors }) => {
    // A batch is much like the one before, so its body seldom has to grow. The cap is for when it is not.
    const body = new Body(Math.min(Math.ceil(1.05 * bytesPerRow * rows), 2 ** 22) + 32 * columns.length);
    columns.forEach(({ type }, place) => {
      const { data, validity } = vectors[place];
      const values = {
        rows,
        data: bytes.subarray(data, data + rows * widthOf(type)),
        validity: validity ? bytes.subarray(validity, validity + rows) : undefined,
        text: bytes,
      };
      (isNested(type) ? writeNestedArray : writeFlatArray)(body, type, values, environment);
    });
    if (rows > 0) bytesPerRow = body.length / rows;
    return body;
  };
}
