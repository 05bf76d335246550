// Plans and expressions never change, so what is derived from one can be kept. It is kept until the planner next
// yields, which costs the garbage collector far less than a WeakMap would.

const filled: { clear(): void }[] = [];

function forgetAll(): void {
  for (const store of filled.splice(0)) store.clear();
}

function beforeAddingTo(store: Map<object, unknown> | Set<object>): void {
  if (store.size === 0 && filled.push(store) === 1) queueMicrotask(forgetAll);
}

export function memoize<Node extends object, Result>(derive: (node: Node) => Result): (node: Node) => Result {
  const results = new Map<Node, Result>();
  return (node) => {
    let result = results.get(node);
    if (result !== undefined) return result;
    result = derive(node);
    beforeAddingTo(results);
    results.set(node, result);
    return result;
  };
}

/** The nodes that some rewriting is known to leave as they are. */
export class Settled<Node extends object> {
  private readonly nodes = new Set<Node>();

  has(node: Node): boolean {
    return this.nodes.has(node);
  }

  add(node: Node): Node {
    beforeAddingTo(this.nodes);
    this.nodes.add(node);
    return node;
  }
}
