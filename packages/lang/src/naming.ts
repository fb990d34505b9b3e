import type { Subject } from "./wait/queue.js";

/** The options of whatever takes only a name. */
export interface NameOptions {
  /** Shown in errors and by the debugging tools. */
  readonly name?: string | undefined;
}

/** How errors refer to a barrier, a connection or the like. */
export function labelOf({ kind, name }: Subject): string {
  return name === undefined ? `an unnamed ${kind}` : `${kind} "${name}"`;
}
