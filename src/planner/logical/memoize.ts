const filled: Map<object, unknown>[] = [];

function forgetAll(): void {
  for (const results of filled.splice(0)) results.clear();
}

/**
 * Plans and expressions never change, so what is derived from one can be kept. It is kept until the planner next
 * yields, which costs the garbage collector far less than a WeakMap would.
 */
export function memoize<Node extends object, Result>(derive: (node: Node) => Result): (node: Node) => Result {
  const results = new Map<Node, Result>();
  return (node) => {
    let result = results.get(node);
    if (result !== undefined) return result;
    result = derive(node);
    if (results.size === 0 && filled.push(results) === 1) queueMicrotask(forgetAll);
    results.set(node, result);
    return result;
  };
}
