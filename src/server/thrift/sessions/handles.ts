import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { HANDLE_ID } from '../structs.js';
import type { ValueOf } from '../wire/codecs.js';

export type HandleId = ValueOf<typeof HANDLE_ID>;

/** Clients read each half as a UUID. */
const HALF_BYTES = 16;

export const newHandleId = (): HandleId => ({ guid: randomBytes(HALF_BYTES), secret: randomBytes(HALF_BYTES) });

/** Sessions or operations, by their handles. */
export class Handles<Item extends { readonly id: HandleId }> {
  private readonly items = new Map<string, Item>();

  add(item: Item): void {
    this.items.set(item.id.guid.toString('hex'), item);
  }

  remove({ id }: Item): void {
    this.items.delete(id.guid.toString('hex'));
  }

  all(): Item[] {
    return [...this.items.values()];
  }

  find({ guid, secret }: HandleId): Item | undefined {
    if (guid.length !== HALF_BYTES || secret.length !== HALF_BYTES) return undefined;
    const item = this.items.get(guid.toString('hex'));
    return item && timingSafeEqual(item.id.secret, secret) ? item : undefined;
  }
}
