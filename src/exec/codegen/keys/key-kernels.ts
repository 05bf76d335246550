// The loops of a key table that compare keys. Its buckets are described in ../../kernels/core/keys/buckets.ts.
import { storageOf } from '../../../catalog/types/storage.js';
import { BUCKET_BYTES, LAST_TAG_OFFSET, NUMBERS_OFFSET } from '../../kernels/core-layout.js';
import type { VectorType } from '../../memory/batch.js';
import type { Scope } from '../../memory/workspace.js';
import { equal } from '../expressions/compare.js';
import { type Cell, type EntryLayout, loadCell } from './entry-layout.js';
import { vectorTypes } from '../evaluators.js';
import type { KernelBuilder } from '../kernel-builder.js';
import { Kernel } from '../kernel.js';
import { ONE, type Scalar, sliceLength, sliceStart, storeScalar, when } from '../expressions/scalar.js';
import { add, and, type Code, constant, isZero, load, lt, mul, ne, or, select, shl, sub } from '../wasm/code.js';
import type { FunctionBuilder, Label } from '../wasm/function-builder.js';
import { differingBytes, lowestBit, wordsEqualTo } from '../wasm/lanes.js';

const wordAt = (array: Code, index: Code): Code => add(array, shl(index, 2));

function branchIfTextDiffers(f: FunctionBuilder, a: Code, b: Code, differs: Label): void {
  const length = f.let(sliceLength(a));
  f.branchIf(ne(length, sliceLength(b)), differs);
  const at = f.let(constant('i32', 0));
  f.loop((again) => {
    const differing = f.let(differingBytes(f.let(add(sliceStart(a), at)), f.let(add(sliceStart(b), at))));
    // With no difference the lowest bit is 32, so one test tells whether all of the text has been passed.
    f.set(at, add(at, lowestBit(differing)));
    f.if(lt(at, length), () => {
      f.branchIf(differing, differs);
      f.branch(again);
    });
  });
}

/** Here NULL equals NULL. */
function branchIfKeysDiffer(
  f: FunctionBuilder,
  keys: readonly Scalar[],
  cells: readonly Cell[],
  entry: Code,
  differs: Label,
): void {
  cells.forEach((cell, i) => {
    const locals = f.liveLocals;
    const [key, kept] = [keys[i], loadCell(f, cell, entry)];
    if (key.valid || kept.valid) f.branchIf(ne(key.valid ?? ONE, kept.valid ?? ONE), differs);
    when(f, key.valid && kept.valid, () => {
      if (storageOf(cell.type) === 'slice') branchIfTextDiffers(f, key.parts[0], kept.parts[0], differs);
      else f.branchIf(isZero(equal(f, key, kept)), differs);
    });
    f.releaseLocals(locals);
  });
}

interface Miss {
  readonly keys: readonly Scalar[];
  readonly tag: Code;
  /** It has a free place. */
  readonly bucket: Code;
  entryOf(number: Code): Code;
}

/**
 * Declares the keys, their hashes, where their numbers go, the buckets, their mask, and the entries. `onMiss` gives the
 * number of a key that has no entry.
 */
function probeLoop(
  k: KernelBuilder,
  types: readonly VectorType[],
  layout: EntryLayout,
  onMiss: (miss: Miss) => Code,
): void {
  const { f } = k;
  const vectors = k.vectors(types);
  const [hashes, numbers, buckets, mask, entries] = Array.from({ length: 5 }, () => k.argument());
  const entryOf = (number: Code): Code => f.let(add(entries, mul(number, layout.bytes)));
  f.repeat(k.rows, (row) => {
    const keys = vectors.map((vector) => k.read(vector, row));
    const tag = f.let(or(load('i32', wordAt(hashes, row)), 1));
    const bucket = f.let(add(buckets, and(tag, mask)));
    const places = f.let(wordsEqualTo(bucket, tag));
    const number = f.local('i32');
    f.block((found) =>
      f.loop((again) => {
        f.if(places, () => {
          f.set(number, load('i32', wordAt(bucket, lowestBit(places)), NUMBERS_OFFSET));
          f.block((differs) => {
            branchIfKeysDiffer(f, keys, layout.keys, entryOf(number), differs);
            f.branch(found);
          });
          f.set(places, and(places, sub(places, 1)));
          f.branch(again);
        });
        f.if(load('i32', bucket, LAST_TAG_OFFSET), () => {
          f.set(bucket, add(buckets, and(add(sub(bucket, buckets), BUCKET_BYTES), mask)));
          f.set(places, wordsEqualTo(bucket, tag));
          f.branch(again);
        });
        f.set(number, onMiss({ keys, tag, bucket, entryOf }));
      }),
    );
    f.store('i32', wordAt(numbers, row), 0, number);
  });
}

/** A row whose key is not in the table gets -1. */
export function findKernel(scope: Scope, keys: readonly VectorType[], layout: EntryLayout): Kernel {
  const types = vectorTypes(keys);
  return new Kernel(scope, ['find', types, layout], (k) => probeLoop(k, types, layout, () => constant('i32', -1)));
}

/** Takes the number of entries before the usual arguments, and returns the new number. Text is not copied. */
export function insertKernel(scope: Scope, layout: EntryLayout): Kernel {
  return new Kernel(scope, ['insert', layout], (k) => {
    const { f } = k;
    const count = f.let(k.argument());
    probeLoop(k, layout.keys, layout, ({ keys, tag, bucket, entryOf }) => {
      const place = f.let(wordAt(bucket, lowestBit(wordsEqualTo(bucket, constant('i32', 0)))));
      f.store('i32', place, 0, tag);
      f.store('i32', place, NUMBERS_OFFSET, count);
      const entry = entryOf(count);
      for (let offset = 0; offset < layout.bytes; offset += 8) f.store('i64', entry, offset, 0);
      layout.keys.forEach(({ type, offset, validityOffset }, i) => {
        const { parts, valid } = keys[i];
        storeScalar(f, { type, parts: valid ? parts.map((part) => select(valid, part, 0)) : parts }, entry, offset);
        if (valid) f.store('u8', entry, validityOffset, valid);
      });
      f.set(count, add(count, 1));
      return sub(count, 1);
    });
    return count;
  });
}
