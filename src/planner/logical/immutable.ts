// Changes to plain data that give back the very same object when nothing changes, which is how rules tell.

export function mapKeeping<Item>(items: readonly Item[], change: (item: Item, index: number) => Item): readonly Item[] {
  let changed: Item[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = change(items[i], i);
    if (item !== items[i]) (changed ??= items.slice())[i] = item;
  }
  return changed ?? items;
}

export const withField = <Data, Name extends keyof Data>(data: Data, name: Name, value: Data[Name]): Data =>
  data[name] === value ? data : { ...data, [name]: value };
