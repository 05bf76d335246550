// An array on the wire: the count of dimensions, whether any element is NULL, and the elements' OID;
// a length and a lower bound for each dimension; then each element after its size.
import { SqlError, unsupported } from '../../errors.js';
import { type FlatArray, lowerBoundRefused, MAX_DIMENSIONS, tooManyDimensions } from './array-text.js';
import { bareTypeName, typeOid } from '../names.js';
import { lowerBoundOf } from '../system/types.js';
import { type ArrayType, dimensionsOf, leafType } from '../type.js';
import type { Present, Value } from '../value.js';

const NULL_SIZE = -1;

export function scanArrayBinary(bytes: Buffer, type: ArrayType): FlatArray<Buffer> {
  const malformed = () => new SqlError('22P03', `incorrect binary data format for type ${bareTypeName(type)}`);
  let offset = 0;
  const take = (size: number): Buffer => {
    if (size < 0 || offset + size > bytes.length) throw malformed();
    return bytes.subarray(offset, (offset += size));
  };
  const word = (): number => take(4).readInt32BE();
  const [dimensions, flags, oid] = [word(), word(), word()];
  if (dimensions < 0 || (flags !== 0 && flags !== 1)) throw malformed();
  if (dimensions > MAX_DIMENSIONS) throw tooManyDimensions(dimensions);
  if (oid !== typeOid(leafType(type))) {
    throw new SqlError('42804', `binary data has array element type ${oid} instead of ${typeOid(leafType(type))}`);
  }
  const lengths = Array.from({ length: dimensions }, () => {
    const [length, lowerBound] = [word(), word()];
    if (length < 0) throw malformed();
    if (length > 0 && lowerBound !== lowerBoundOf(type)) throw lowerBoundRefused();
    return length;
  });
  const elements: (Buffer | null)[] = [];
  for (let left = lengths.reduce((count, length) => count * length, Math.sign(dimensions)); left > 0; left--) {
    const size = word();
    elements.push(size === NULL_SIZE ? null : take(size));
  }
  if (offset !== bytes.length) throw malformed();
  return { lengths: elements.length > 0 ? lengths : [], elements };
}

function flatten(array: readonly Value[], dimensions: number): FlatArray<Present> {
  const lengths = [array.length];
  let elements = array;
  while (lengths.length < dimensions && elements.length > 0) {
    const rows = elements as readonly (readonly Value[] | null)[];
    const length = rows[0]?.length ?? NaN;
    if (rows.some((row) => row?.length !== length)) {
      throw unsupported('the binary format for an array of NULL or unequal arrays', {
        hint: 'Ask for text results, or select to_json of the array.',
      });
    }
    lengths.push(length);
    elements = rows.flat();
  }
  return { lengths: elements.length > 0 ? lengths : [], elements };
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, i) => bytes.writeInt32BE(value, 4 * i));
  return bytes;
}

export function arrayBytes(array: Present, type: ArrayType, formatLeaf: (value: Present) => Buffer): Buffer {
  const { lengths, elements } = flatten(array as readonly Value[], dimensionsOf(type));
  const bounds = lengths.flatMap((length) => [length, lowerBoundOf(type)]);
  const parts = [words(lengths.length, Number(elements.includes(null)), typeOid(leafType(type)), ...bounds)];
  for (const element of elements) {
    const bytes = element === null ? undefined : formatLeaf(element);
    parts.push(words(bytes?.length ?? NULL_SIZE));
    if (bytes) parts.push(bytes);
  }
  return Buffer.concat(parts);
}
