/** Plans and expressions never change, so what is derived from one can be kept for as long as it lives. */
export function memoize<Node extends object, Result>(derive: (node: Node) => Result): (node: Node) => Result {
  const results = new WeakMap<Node, Result>();
  return (node) => {
    let result = results.get(node);
    if (result === undefined) results.set(node, (result = derive(node)));
    return result;
  };
}
