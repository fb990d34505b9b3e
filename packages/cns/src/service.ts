import { IllegalStateException } from "@jcsp/lang";
import { describeValue } from "@jcsp/lang/extend";
import { type Node, NodeKey, type Service, type ServiceManager } from "@jcsp/net";
import { messageOf, ServiceInstallationException } from "./errors.js";

/** The node that `key` unlocks. */
export function nodeOfKey(owner: string, key: NodeKey): Node {
  if (!(key instanceof NodeKey)) {
    throw new TypeError(`${owner} needs the NodeKey that \`await node.init()\` gave, not ${describeValue(key)}`);
  }
  if (key.node.verifyKey(key)) return key.node;
  throw new IllegalStateException(`${owner}: the key is from a node that has shut down since`);
}

/** Starts `service`, and only then installs it, so that a failure leaves nothing behind. */
export async function install<S extends Service>(key: NodeKey, service: S, name: string): Promise<S> {
  const services = key.node.getServiceManager(key) as ServiceManager;
  if (typeof name !== "string") throw new TypeError(`a service's name is a text, not ${describeValue(name)}`);
  try {
    if (services.getService(name)?.isRunning()) throw new Error("a service of that name is running");
    await service.start();
  } catch (cause) {
    throw new ServiceInstallationException(`cannot start the service "${name}": ${messageOf(cause)}`, { cause });
  }
  services.installService(service, name);
  return service;
}
