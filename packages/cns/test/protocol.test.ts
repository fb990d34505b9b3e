import { readFileSync } from "node:fs";
import { CNS, MemoryNameStore } from "@jcsp/cns";
import { NetChannel } from "@jcsp/net";
import { Mailbox } from "@jcsp/net/extend";
import { track } from "tooling/suites/calls";
import { expect, test } from "vitest";
import { RAW_TX } from "../../net/test/support/nodes.js";
import { frame, OFFER, RawPeer } from "../../net/test/support/raw-peer.js";
import { addressOf, listing, namesOn, somewhere, startClient, startNode, startServer } from "./support/names.js";

const recording = JSON.parse(readFileSync(new URL("fixtures/wire-names-v1.json", import.meta.url), "utf8"));
const payload = (message: string | object) =>
  Buffer.concat([Buffer.of(0x80), Buffer.from(typeof message === "string" ? message : JSON.stringify(message))]);
const LOGON = { id: 0, op: "logon", version: 1, replyTo: 60 };

async function rawClient(server) {
  const peer = await RawPeer.java(server.node, recording.client);
  peer.send(OFFER, frame(128, -1, -1, "{}"), frame(28, 1, -1));
  return {
    peer,
    send: (...messages: (string | object)[]) => peer.send(...messages.map((each) => frame(13, 1, 60, payload(each)))),
    async next() {
      let next = await peer.readFrame();
      while (next.type !== 13) next = await peer.readFrame();
      expect([next.attr1, next.payload[0]]).toEqual([60, 0x80]);
      return next.payload.subarray(1).toString();
    },
  };
}

test("a client of version 1 gets the recorded answers", async () => {
  const client = await rawClient(await startServer());
  for (const { from, text } of recording.steps) {
    if (from === "client") client.send(text);
    else expect(await client.next()).toBe(text);
  }
});

test("a later client is answered in this version, and its further fields are ignored", async () => {
  const client = await rawClient(await startServer());
  client.send({ ...LOGON, version: 7, colour: "blue" });
  expect(JSON.parse(await client.next())).toEqual({ id: 0, ok: true, version: 1 });
});

test("the holder of a name is the link's peer, whatever the request says", async () => {
  const server = await startServer();
  const [victim, client] = [await startClient([server]), await rawClient(server)];
  const location = somewhere(victim).toString();
  const holder = victim.node.getNodeID().toString();
  client.send(LOGON, { id: 1, op: "claim", name: "n", level: "global", location, holder, newKey: "1".repeat(32) });
  await CNS.resolve("n", victim);
  expect((await listing(victim))[0].holder.toString()).toBe(recording.client);
});

const claim = { id: 1, op: "claim", name: "n", level: "global", location: null, newKey: "1".repeat(32) };

test.each([
  ["text that is not JSON", "{"],
  ["null", "null"],
  ["no id", { op: "list" }],
  ["a long name", { ...claim, name: "x".repeat(1025) }],
  ["an unknown level", { ...claim, level: "street" }],
  ["a bad location", { ...claim, location: "ncl://nowhere/1" }],
  ["a short key", { ...claim, newKey: "1" }],
  ["a bad reply channel", { ...LOGON, replyTo: 2 ** 40 }],
  ["a huge message", { ...claim, padding: "x".repeat(250_000) }],
])("%s costs the client its link, and nobody else anything", async (_, message) => {
  const server = await startServer();
  const [bystander, client] = [await startClient([server]), await rawClient(server)];
  await CNS.net2one("mine", bystander);
  client.send(LOGON, message);
  await client.peer.closed;
  expect(await namesOn(bystander)).toEqual(["mine"]);
});

test("a client that ignores the window loses its link", async () => {
  const open = async (space, listener) => {
    const table = await new MemoryNameStore().open(space, listener);
    return Object.assign(table, { list: () => new Promise<never>(() => {}) });
  };
  const client = await rawClient(await startServer({ store: { open } }));
  client.send(LOGON, ...Array.from({ length: 1024 }, (_, id) => ({ id, op: "list" })));
  await client.peer.roundTrip();
  client.send({ id: 2000, op: "list" });
  await client.peer.closed;
  expect(client.peer.unread.toString()).toContain("more than 1024 naming requests");
});

test("a client takes answers from its server only", async () => {
  const on = await startClient([await startServer()]);
  const waiting = track(CNS.resolve("n", on));
  const other = { node: await startNode() };
  const output = await NetChannel.one2net(addressOf(on.node), 50, { ...other, ...RAW_TX });
  await output.write(payload({ id: 1, ok: true, location: somewhere(other).toString() }));
  await listing(on);
  expect(waiting.state).toBe("waiting");
});

test("a server's error is made printable, and its unknown events are ignored", async () => {
  const [node, server] = [await startNode(), await startNode()];
  const mailbox = new Mailbox({
    node: server,
    number: 1,
    onMessage(bytes, link) {
      const { id } = JSON.parse(Buffer.from(bytes.subarray(1)).toString());
      mailbox.post(link, 50, payload({ event: "from a later version" }));
      mailbox.post(
        link,
        50,
        payload(id === 0 ? { id, ok: true } : { id, error: { code: "JCSP_LIMIT", message: "a\nb" } }),
      );
    },
  });
  await CNS.initialise(addressOf(server), { node });
  await expect(CNS.resolve("n", { node })).rejects.toThrow('cannot resolve the channel name "n": a\\u000ab');
});
