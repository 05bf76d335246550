// The loops of a key table. A slot is 0, or a hash in its low half and an entry's number plus one in its high half.
import { storageOf, widthOf } from '../../catalog/types/storage.js';
import type { VectorType } from '../memory/batch.js';
import type { Scope } from '../memory/workspace.js';
import { hash, same } from './compare.js';
import { vectorTypes } from './evaluators.js';
import { Kernel } from './kernel.js';
import type { KernelBuilder } from './kernel-builder.js';
import { loadScalar, type Scalar, storeScalar } from './scalar.js';
import { add, and, type Code, eq, isZero, load, mul, or, select, shl, shrU, sub, toI32, toI64 } from './wasm/code.js';
import type { FunctionBuilder, Local } from './wasm/function-builder.js';

/** Where a value lies in an entry. Its validity is a byte, and has no place when it cannot be NULL. */
export interface Cell extends VectorType {
  readonly offset: number;
  readonly validityOffset: number;
}

export interface EntryLayout {
  readonly keys: readonly Cell[];
  readonly states: readonly Cell[];
  readonly bytes: number;
}

export function layOutEntry(keys: readonly VectorType[], states: readonly VectorType[]): EntryLayout {
  const cells = [...keys, ...states].map(({ type, nullable }) => ({ type, nullable, offset: 0, validityOffset: 0 }));
  let bytes = 0;
  for (const cell of cells.toSorted((a, b) => widthOf(b.type) - widthOf(a.type))) {
    cell.offset = bytes;
    bytes += widthOf(cell.type);
  }
  for (const cell of cells) if (cell.nullable) cell.validityOffset = bytes++;
  return { keys: cells.slice(0, keys.length), states: cells.slice(keys.length), bytes: Math.ceil(bytes / 8) * 8 };
}

export function loadCell(f: FunctionBuilder, { type, nullable, offset, validityOffset }: Cell, entry: Code): Scalar {
  return {
    ...loadScalar(f, type, entry, offset),
    valid: nullable ? f.let(load('u8', entry, validityOffset)) : undefined,
  };
}

/** Arguments: the keys, and where their 32-bit hashes go. */
export function hashKernel(scope: Scope, keys: readonly VectorType[]): Kernel {
  const types = vectorTypes(keys);
  return new Kernel(scope, ['hash', types], (k) => {
    const vectors = k.vectors(types);
    const out = k.argument();
    k.f.repeat(k.rows, (row) => {
      const scalars = vectors.map((vector) => k.read(vector, row));
      k.f.store('i32', add(out, shl(row, 2)), 0, toI32(shrU(hash(k.f, scalars), 32)));
    });
  });
}

interface Miss {
  readonly keys: readonly Scalar[];
  readonly hashed: Code;
  readonly slotAddress: Code;
  readonly entries: Code;
  readonly number: Local;
}

/** Declares the keys, hashes, slots, mask and entries. Each row's hash is replaced by its entry's number. */
function probeLoop(
  k: KernelBuilder,
  types: readonly VectorType[],
  layout: EntryLayout,
  onMiss: (miss: Miss) => void,
): void {
  const { f } = k;
  const vectors = k.vectors(types);
  const [hashes, slots, mask, entries] = [k.argument(), k.argument(), k.argument(), k.argument()];
  f.repeat(k.rows, (row) => {
    const keys = vectors.map((vector) => k.read(vector, row));
    const hashed = f.let(load('i32', add(hashes, shl(row, 2))));
    const place = f.let(hashed);
    const number = f.local('i32');
    f.block((done) => {
      const slotAddress = f.local('i32');
      f.block((missed) =>
        f.loop((again) => {
          f.set(slotAddress, add(slots, shl(and(place, mask), 3)));
          const slot = f.let(load('i64', slotAddress));
          f.branchIf(isZero(slot), missed);
          f.set(place, add(place, 1));
          f.branchIf(isZero(eq(toI32(slot), hashed)), again);
          f.set(number, sub(toI32(shrU(slot, 32)), 1));
          const entry = f.let(add(entries, mul(number, layout.bytes)));
          layout.keys.forEach((cell, i) => f.branchIf(isZero(same(f, keys[i], loadCell(f, cell, entry))), again));
          f.branch(done);
        }),
      );
      onMiss({ keys, hashed, slotAddress, entries, number });
    });
    f.store('i32', add(hashes, shl(row, 2)), 0, number);
  });
}

/** A row whose key is not in the table gets -1. */
export function findKernel(scope: Scope, keys: readonly VectorType[], layout: EntryLayout): Kernel {
  const types = vectorTypes(keys);
  return new Kernel(scope, ['find', types, layout], (k) =>
    probeLoop(k, types, layout, ({ number }) => k.f.set(number, -1)),
  );
}

/** Takes the number of entries and their text heap before the usual arguments, and returns the new number. */
export function insertKernel(scope: Scope, layout: EntryLayout): Kernel {
  return new Kernel(scope, ['insert', layout], (k) => {
    const { f } = k;
    const count = f.let(k.argument());
    const heap = k.argument();
    probeLoop(k, layout.keys, layout, ({ keys, hashed, slotAddress, entries, number }) => {
      f.set(number, count);
      f.set(count, add(count, 1));
      f.store('i64', slotAddress, 0, or(and(toI64(hashed), 0xffffffffn), shl(toI64(count), 32)));
      const entry = f.let(add(entries, mul(number, layout.bytes)));
      for (let offset = 0; offset < layout.bytes; offset += 8) f.store('i64', entry, offset, 0);
      layout.keys.forEach(({ type, offset, validityOffset }, i) => {
        const { parts, valid } = keys[i];
        const owned =
          storageOf(type) === 'slice'
            ? [f.call('heapCopy', 'i64', heap, valid ? select(valid, parts[0], 0) : parts[0])]
            : parts;
        storeScalar(f, { type, parts: owned }, entry, offset);
        if (valid) f.store('u8', entry, validityOffset, valid);
      });
    });
    return count;
  });
}
