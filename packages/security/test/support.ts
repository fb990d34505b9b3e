import { LinkFactory, NetChannel, Node, type NodeAddress, type NodeOptions } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { SharedSecretSecurityAuthority } from "@jcsp/security";
import { expect, onTestFinished, vi } from "vitest";

export const SECRETS = {
  server: "the server's own long secret",
  alice: "alice's own rather long secret",
  bob: "bob's own rather long secret",
};

export const authorityOf = (user: string, secret = SECRETS[user]) =>
  new SharedSecretSecurityAuthority({ user, secret, permitted: SECRETS });

/** A node that is shut down when the test ends, with its key and what it has logged. */
export async function start(options: NodeOptions = {}, at: NodeAddress = new TCPIPNodeAddress("127.0.0.1", 0)) {
  const node = new Node();
  const log: string[] = [];
  node.setErr((line) => log.push(line));
  node.setLog((line) => log.push(line));
  const key = await node.init(at, options);
  onTestFinished(() => node.shutdown());
  const id = node.getNodeID();
  return {
    node,
    id,
    log,
    address: id.getNodeAddress(),
    services: node.getServiceManager(key)!,
    dial: (address: NodeAddress) => LinkFactory.getLink(address, { node }),
    users: () => node.getLinks().map((link) => String(link.getUser())),
    logs: (text: string) => vi.waitFor(() => expect(log.join("\n")).toContain(text), { timeout: 20_000, interval: 5 }),
  };
}
export type Peer = Awaited<ReturnType<typeof start>>;

/** Opens a channel, and returns a check that it still works. */
export async function conversation(from: Peer, to: Peer) {
  const input = NetChannel.net2one({ node: to.node });
  const output = await NetChannel.one2net(input.getLocation(), { node: from.node });
  const carryOn = async () => expect((await Promise.all([input.read(), output.write("on")]))[0]).toBe("on");
  await carryOn();
  return carryOn;
}

export const denied = (text: string) => ({ code: "JCSP_ACCESS_DENIED", message: expect.stringContaining(text) });
