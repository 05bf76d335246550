import { SqlError } from '../../../../catalog/errors.js';
import { checkJson, toJsonb } from '../../../../catalog/types/json/json.js';
import { WIDTHS } from '../../../../catalog/types/storage.js';
import { type SqlType, TEXT } from '../../../../catalog/types/type.js';
import { valueReader, valueWriter } from '../../../memory/values.js';
import { FileFault } from '../../errors.js';
import type { Scratch } from './scratch.js';

/** Checks that the slices hold JSON, and for a jsonb points them at its one form. */
export function convertJson(scratch: Scratch, slices: number, count: number, { kind }: SqlType): void {
  const { memory } = scratch.arena;
  const read = valueReader(memory, TEXT);
  const write = valueWriter(memory, TEXT, (bytes) => scratch.take(bytes));
  try {
    for (let at = slices; at < slices + count * WIDTHS.slice; at += WIDTHS.slice) {
      if (kind === 'jsonb') write(at, toJsonb(read(at) as string));
      else checkJson(read(at) as string);
    }
  } catch (thrown) {
    throw thrown instanceof SqlError ? new FileFault(thrown.message, thrown.code) : thrown;
  }
}
