// Ways to read libpg-query's tree, in which a node is `{ Kind: fields }` and a zero or empty field is left out.
import type { A_Const, ColumnRef, Node } from 'libpg-query';

type KeysOfEach<Union> = Union extends unknown ? keyof Union : never;
type NodeKind = KeysOfEach<Node>;
type Fields<Kind extends NodeKind> = Extract<Node, Record<Kind, unknown>>[Kind];

export type Handlers<Context, Result> = {
  readonly [Kind in NodeKind]?: (fields: Fields<Kind>, context: Context) => Result;
};

export const kindOf = (node: Node): NodeKind => Object.keys(node)[0] as NodeKind;

export const fieldsOf = <Kind extends NodeKind>(node: Node | undefined, kind: Kind): Fields<Kind> | undefined =>
  (node as Partial<Record<Kind, Fields<Kind>>> | undefined)?.[kind];

/** For a list that the grammar fills with one kind. */
export const listOf = <Kind extends NodeKind>(nodes: readonly Node[] | undefined, kind: Kind): Fields<Kind>[] =>
  (nodes ?? []).map((node) => fieldsOf(node, kind) as Fields<Kind>);

export const itemsOf = (node: Node | undefined): Node[] => fieldsOf(node, 'List')?.items ?? [];

export function stringsOf(nodes: readonly Node[] = []): string[] {
  const strings: string[] = [];
  for (let i = 0; i < nodes.length; i++) {
    const fields = fieldsOf(nodes[i], 'String');
    if (fields) strings.push(fields.sval ?? '');
  }
  return strings;
}

/** Whatever is built in is in pg_catalog, so a name in another schema keeps its dot and matches nothing. */
export function builtInNameOf(parts: readonly Node[] | undefined): string {
  const names = stringsOf(parts);
  return (names.length === 1 ? names[0] : names.join('.')).replace(/^pg_catalog\./, '');
}

/** Undefined when no handler takes the node's kind. */
export function dispatch<Context, Result>(
  handlers: Handlers<Context, Result>,
  node: Node,
  context: Context,
): Result | undefined {
  const kind = kindOf(node);
  return (handlers[kind] as ((fields: unknown, context: Context) => Result) | undefined)?.(
    fieldsOf(node, kind),
    context,
  );
}

export function integerOf(node: Node | undefined): number | undefined {
  const integer = fieldsOf(node, 'A_Const')?.ival;
  return integer && (integer.ival ?? 0);
}

export function constantText({ ival, fval, sval, boolval }: A_Const): string | undefined {
  if (ival) return String(ival.ival ?? 0);
  if (boolval) return String(boolval.boolval ?? false);
  return sval ? (sval.sval ?? '') : fval?.fval;
}

export const isStar = ({ fields = [] }: ColumnRef): boolean => 'A_Star' in fields[fields.length - 1];

export function bareNameOf(node: Node): string | undefined {
  const fields = fieldsOf(node, 'ColumnRef')?.fields;
  return fields?.length === 1 ? stringsOf(fields)[0] : undefined;
}

/** Where a piece of syntax begins. */
export function locationOf(syntax: unknown): number | undefined {
  if (typeof syntax !== 'object' || syntax === null) return undefined;
  let first: number | undefined;
  for (const [key, value] of Object.entries(syntax)) {
    const location = key === 'location' ? (value as number) : locationOf(value);
    if (location !== undefined && location >= 0 && (first === undefined || location < first)) first = location;
  }
  return first;
}

export function sameSyntax(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([key, value]) => key === 'location' || sameSyntax(value, (b as Record<string, unknown>)[key]))
  );
}
