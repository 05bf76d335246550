// What a value from a file must keep to before it enters a batch.
import { typeName } from '../../../catalog/types/names.js';
import { magnitude, pow10 } from '../../../catalog/types/numbers/decimal.js';
import { isDateInRange, isTimestampInRange } from '../../../catalog/types/time/calendar.js';
import type { NumericType } from '../../../catalog/types/type.js';
import { FileFault } from '../errors.js';

/** Deeper types could not be written down and read again. */
export const MAX_TYPE_DEPTH = 60;
const MAX_ITEMS = 2 ** 22;
const BYTES_PER_ITEM = 64;

/** A few bytes can stand for any number of items, so they are counted before they are made. */
export class ItemBudget {
  spent = 0;

  spend(items: number): void {
    this.spent += items;
    if (this.spent > MAX_ITEMS) throw new FileFault(`a value is too large: it has over ${MAX_ITEMS} parts`, '54000');
  }

  spendBytes(bytes: number): void {
    this.spend(Math.floor(bytes / BYTES_PER_ITEM));
  }
}

export function checkedDate(days: number): number {
  if (isDateInRange(days)) return days;
  throw new FileFault('date out of range', '22008');
}

export function checkedTimestamp(micros: bigint): bigint {
  if (isTimestampInRange(micros)) return micros;
  throw new FileFault('timestamp out of range', '22008');
}

export const beyondType = (name: string): FileFault =>
  new FileFault(`it holds a value beyond its declared type ${name}`, '22003');

export function checkedDecimal(unscaled: bigint, type: NumericType): bigint {
  if (magnitude(unscaled) < pow10(type.precision)) return unscaled;
  throw beyondType(typeName(type));
}
