import type { VectorType } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';
import { vectorTypes } from '../evaluators.js';
import { Kernel } from '../kernel.js';
import type { Scalar } from '../expressions/scalar.js';
import { add, type Code, constant, floatBits, ge, load, mul, ne, shl, shrU, toI32, toI64 } from '../wasm/code.js';

const CELL_BITS = 12;

const partsOf = ({ parts }: Scalar): Code[] => parts.map((part) => (part.type === 'f64' ? floatBits(part) : part));
const bitsOf = (scalar: Scalar): Code[] => [...partsOf(scalar), ...(scalar.valid ? [scalar.valid] : [])];

/**
 * Puts the rows of a batch into classes whose keys have the same bits; for text, those are its address and length.
 * Equal keys may end up in several classes. Arguments: the keys, room for the keys of the classes, and where each row's
 * class goes. Returns the number of classes.
 */
export function repeatKernel(scope: Scope, keys: readonly VectorType[]): Kernel {
  const types = vectorTypes(keys);
  return new Kernel(scope, ['repeats', types], (k) => {
    const { f } = k;
    const [vectors, classKeys, classes] = [k.vectors(types), k.vectors(types), k.argument()];
    // The last class of each hash. What an earlier batch left does no harm, since the keys are compared.
    const cells = k.scratch(4 << CELL_BITS);
    const count = f.let(constant('i32', 0));
    f.repeat(k.rows, (row) => {
      const scalars = vectors.map((vector) => k.read(vector, row));
      const hash = f.let(constant('i64', 0));
      for (const part of scalars.flatMap(partsOf)) f.set(hash, mul(add(hash, toI64(part)), 0x9e3779b97f4a7c15n));
      const cell = f.let(add(cells, shl(toI32(shrU(hash, 64 - CELL_BITS)), 2)));
      const number = f.let(load('i32', cell));
      f.block((known) => {
        f.block((isNew) => {
          f.branchIf(ge(number, count), isNew);
          scalars.forEach((scalar, i) => {
            const kept = bitsOf(k.read(classKeys[i], number));
            bitsOf(scalar).forEach((bits, part) => f.branchIf(ne(bits, kept[part]), isNew));
          });
          f.branch(known);
        });
        f.set(number, count);
        f.set(count, add(count, 1));
        f.store('i32', cell, 0, number);
        scalars.forEach((scalar, i) => k.write(classKeys[i], number, scalar));
      });
      f.store('i32', add(classes, shl(row, 2)), 0, number);
    });
    return count;
  });
}
