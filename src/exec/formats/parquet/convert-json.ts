import { SqlError } from '../../../catalog/errors.js';
import { checkJson, toJsonb } from '../../../catalog/types/json.js';
import { WIDTHS } from '../../../catalog/types/storage.js';
import { type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Arena } from '../../memory/arena.js';
import { valueReader, valueWriter } from '../../memory/values.js';
import { bumpAllocator } from '../../memory/bump-allocator.js';
import { FileFault } from './errors.js';

/** Checks that the slices hold JSON, and for a jsonb points them at its one form. */
export function convertJson(arena: Arena, slices: number, count: number, { kind }: SqlType): void {
  const read = valueReader(arena.memory, TEXT);
  const write = valueWriter(arena.memory, TEXT, bumpAllocator(arena));
  try {
    for (let at = slices; at < slices + count * WIDTHS.slice; at += WIDTHS.slice) {
      if (kind === 'jsonb') write(at, toJsonb(read(at) as string));
      else checkJson(read(at) as string);
    }
  } catch (thrown) {
    throw thrown instanceof SqlError ? new FileFault(thrown.message, thrown.code) : thrown;
  }
}
