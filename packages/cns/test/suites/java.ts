// Replays what a Java client and a Java name server said to each other, with this library in place of either one.
import { readFileSync } from "node:fs";
import { NetChannel, Node, NodeID } from "@jcsp/net";
import { expect, onTestFinished, test } from "vitest";
import { loopback, RAW_TX } from "../../../net/test/support/nodes.js";
import { javaID, RawPeer, utf } from "../../../net/test/support/raw-peer.js";

export async function startKeyedNode() {
  const node = new Node();
  onTestFinished(() => node.shutdown());
  return { node, key: await node.init(loopback()) };
}

/** Lets `logOn` dial a peer that answers the handshake as Java does. */
export async function dialJava<T>(logOn: (address) => Promise<T>) {
  const { address, accepted } = await RawPeer.listen();
  const loggingOn = logOn(address);
  const peer = await accepted;
  await peer.readText();
  peer.send(utf("OK"), utf(javaID(address.getAddress())));
  await peer.expectOffer();
  return { peer, address, loggingOn };
}

/** `api` is CNS or BNS, and `create` its factory of named ends. The recordings of each follow on from each other. */
export function javaRecordings({ folder, prefix, number, api, Service, create, extra = [] }) {
  const steps = (name: string) => JSON.parse(readFileSync(new URL(`${prefix}-${name}.json`, folder), "utf8")).steps;
  const clientID = /^ncl:\/\/(.*)\/\d+$/.exec(steps("logon")[0].message.first)[1];

  async function play(peer: RawPeer, us: "a" | "b", script) {
    for (const step of script) {
      if (step.from === us) expect((await peer.readFrame()).hex, step.means).toBe(step.hex);
      else peer.send(step.hex);
    }
  }

  test("as the server", async () => {
    const { node, key } = await startKeyedNode();
    await api.install(key);
    const peer = await RawPeer.java(node, clientID);
    for (const name of [
      "logon",
      "register",
      "resolve",
      "late-resolve",
      "duplicate",
      ...extra,
      "deregister",
      "second-logon",
    ]) {
      const script = steps(name);
      // Java's barrier server gives this refusal the kind of a resolve's reply. We send the right one.
      if (prefix === "bns" && name === "duplicate") script[2].hex = script[2].hex.replace(/^(.{26})08/, "$107");
      await play(peer, "b", script);
      expect(await peer.roundTrip(), name).toEqual([]);
    }
  });

  test("as the client", async () => {
    const { node, key } = await startKeyedNode();
    // The payloads hold the client's ID, so for the same bytes the node must have the recorded one.
    Reflect.get(node, "runtime").id = NodeID.parse(clientID);
    const { peer, address, loggingOn } = await dialJava((at) => Service.install(key, at));
    const during = async (name: string, work, from = 0) =>
      (await Promise.all([work, play(peer, "a", steps(name).slice(from))]))[0];
    const service = await during("logon", loggingOn);
    const first = await during("register", create("svc", { node }));
    expect((await during("resolve", api.resolve("svc", { node }))).equals(first.getLocation())).toBe(true);

    const [late, second] = await during(
      "late-resolve",
      Promise.all([api.resolve("late", { node }), create("late", { node })]),
    );
    expect(late.equals(second.getLocation())).toBe(true);
    expect(await during("duplicate", api.register(second, "svc", { node }))).toBeNull();
    for (const name of extra) {
      expect(await during(name, api.register(second, steps(name)[0].message.name, { node }))).not.toBeNull();
    }

    // Java's client cannot send these two either: the recorded program wrote them as raw bytes.
    const raw = await NetChannel.one2net(address, number, { node, ...RAW_TX });
    for (const at of [0, 2]) {
      const pair = steps("deregister").slice(at, at + 2);
      await Promise.all([raw.write(Buffer.from(pair[0].hex.slice(26), "hex")), play(peer, "a", pair)]);
    }
    expect((await during("deregister", api.resolve("svc", { node }), 4)).equals(first.getLocation())).toBe(true);

    expect(await peer.roundTrip()).toEqual([]);
    service.stop();
    expect(
      (
        await during(
          "second-logon",
          service.start().catch((error) => error),
        )
      ).message,
    ).toMatch(/logged on to it already/);
  });
}
