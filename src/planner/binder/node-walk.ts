import type { Node } from 'libpg-query';

/** A field's name begins with a small letter, and a kind of node with a capital. */
const isNode = (syntax: object): syntax is Node => /^[A-Z]/.test(Object.keys(syntax)[0] ?? '');

/** Every node in a piece of syntax, outermost first, but none inside one that `enters` turns down. */
export function* nodesIn(syntax: unknown, enters: (node: Node) => boolean = () => true): Generator<Node> {
  const pending = [syntax];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== 'object' || next === null) continue;
    if (isNode(next)) {
      yield next;
      if (!enters(next)) continue;
    }
    for (const part of Object.values(next).reverse()) pending.push(part);
  }
}
