import { CNS, type InitialiseOptions, type NameRecord, type NameServerOptions } from "@jcsp/cns";
import { NetChannel, Node, type NodeAddress, type NodeOptions } from "@jcsp/net";
import { onTestFinished, vi } from "vitest";
import { addressOf, loopback, startNode } from "../../../net/test/support/nodes.js";

export { addressOf, loopback, pass, startNode } from "../../../net/test/support/nodes.js";

/** A node with a channel name server, shut down when the test ends. */
export async function startServer(
  options: NameServerOptions = {},
  at: NodeAddress = loopback(),
  limits: NodeOptions = {},
) {
  const node = new Node();
  const key = await node.init(at, limits);
  onTestFinished(() => node.shutdown());
  return { node, key, cns: await CNS.install(key, options), address: addressOf(node) };
}

/** A node that is logged on to the first of `servers`. The result serves as the options of a call. */
export async function startClient(servers: { address: NodeAddress }[], options: InitialiseOptions = {}, given?: Node) {
  const node = given ?? (await startNode());
  await CNS.initialise(
    servers.map(({ address }) => address),
    { node, ...options },
  );
  return { node };
}

export const somewhere = (on: { node: Node }) => NetChannel.net2one(on).getLocation();

export async function listing({ node }: { node: Node }) {
  const names: NameRecord[] = [];
  for await (const record of CNS.names({ node })) names.push(record);
  return names;
}

export const namesOn = async (on: { node: Node }) => (await listing(on)).map(({ name }) => name).sort();

/** For what happens behind a client's back, such as a server noticing a lost link. */
export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 45_000, interval: 20 });

/** Resolves when `node` next logs a line that matches. */
export function logs(node: Node, pattern: RegExp) {
  return new Promise<string>((resolve) => {
    const look = (line: string) => pattern.test(line) && resolve(line);
    node.setLog(look);
    node.setErr(look);
  });
}

/** A loopback address that this test held a moment ago, and where nothing listens now. */
export async function vacatedAddress() {
  const node = await startNode();
  const address = addressOf(node);
  await node.shutdown();
  return address;
}
