/** Past this many, the replacements are folded into a new base. */
const limitFor = (size: number): number => Math.max(8, Math.sqrt(size));

/** A map with a few values replaced, which shares the rest with the original. */
class OverlayMap<Key, Entry> implements ReadonlyMap<Key, Entry> {
  constructor(
    readonly base: ReadonlyMap<Key, Entry>,
    readonly replaced: ReadonlyMap<Key, Entry>,
  ) {}

  get size(): number {
    return this.base.size;
  }

  get(key: Key): Entry | undefined {
    return this.replaced.get(key) ?? this.base.get(key);
  }

  has(key: Key): boolean {
    return this.base.has(key);
  }

  keys(): MapIterator<Key> {
    return this.base.keys();
  }

  *values(): MapIterator<Entry> {
    for (const [, entry] of this) yield entry;
  }

  *entries(): MapIterator<[Key, Entry]> {
    for (const [key, entry] of this.base) yield [key, this.replaced.get(key) ?? entry];
  }

  [Symbol.iterator](): MapIterator<[Key, Entry]> {
    return this.entries();
  }

  forEach(visit: (entry: Entry, key: Key, map: ReadonlyMap<Key, Entry>) => void): void {
    for (const [key, entry] of this) visit(entry, key, this);
  }
}

/** Gives a key that the map has another value, without copying the map. Pass the result to `new Map` to clone it. */
export function withReplaced<Key, Entry>(
  map: ReadonlyMap<Key, Entry>,
  key: Key,
  entry: Entry,
): ReadonlyMap<Key, Entry> {
  if (!(map instanceof OverlayMap)) return new OverlayMap(map, new Map([[key, entry]]));
  if (map.replaced.size > limitFor(map.size)) return new Map<Key, Entry>(map).set(key, entry);
  return new OverlayMap<Key, Entry>(map.base, new Map<Key, Entry>(map.replaced).set(key, entry));
}
