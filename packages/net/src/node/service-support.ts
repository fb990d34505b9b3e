// What a service in another package needs from its node.
import { platform } from "#platform";
import { type NetLocation, type Networked, parseLocation } from "../address/location.js";
import type { NodeAddress } from "../address/node-address.js";
import type { NodeID } from "../address/node-id.js";
import type { InputEnd } from "../channel/ends.js";
import type { Node } from "./node.js";

/** A switch that keeps the program alive while it is on, and the node has not shut down. */
export function keepAliveSwitch(node: Node): (on: boolean) => void {
  return node.runtime.keepAlive.holder();
}

/** Aborted when the node shuts down, with the error to give waiting operations. Each `init` has its own. */
export function shutdownSignal(node: Node): AbortSignal {
  return node.runtime.signal;
}

/** The name servers in `JCSP_NAME_SERVER`, else 127.0.0.1:7890. A browser has none. */
export function defaultNameServers(): NodeAddress[] {
  return platform.defaultNameServers();
}

/** As `Location.parse`, but with every protocol that `node` knows. */
export function parseLocationOn<L extends NetLocation>(
  node: Node,
  Location: new (nodeID: NodeID, index: number) => L,
  text: string,
): L {
  return parseLocation(Location, text, node.runtime.protocols.lookUp);
}

/** Calls `listener` when a channel's input or a server end is destroyed, or its node shuts down. */
export function onDestroyed(end: Networked, listener: () => void): void {
  (end as InputEnd<unknown>).port.destroyListeners.add(listener);
}
