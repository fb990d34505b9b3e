import type { Node } from "./node.js";

/** What `Node.init` gives to its caller. It unlocks the node's managers, so pass it only to code that you trust. */
export class NodeKey {
  readonly #node: Node;

  /** @internal */
  constructor(node: Node) {
    this.#node = node;
  }

  get node(): Node {
    return this.#node;
  }
}
