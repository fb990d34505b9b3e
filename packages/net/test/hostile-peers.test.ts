// Bad bytes cost the sender its link, and nobody else anything.
import { NetChannel, type Node } from "@jcsp/net";
import fc from "fast-check";
import { track } from "tooling/suites/calls";
import { expect, test } from "vitest";
import { connect, pass, RAW_RX, startNode } from "./support/nodes.js";
import { frame, javaID, OFFER, ourID, RawPeer, utf } from "./support/raw-peer.js";

/** A node under test, with a well-behaved peer whose channels must go on working. */
async function victim(options = {}) {
  const [node, friend] = [await startNode(options), await startNode()];
  const log: string[] = [];
  node.setErr((line) => log.push(line));
  const [inward, outward] = [await connect(friend, node, { immunity: Infinity }), await connect(node, friend)];
  const [link] = node.getLinks();
  async function undisturbed() {
    expect([await pass(inward, "in"), await pass(outward, "out")]).toEqual(["in", "out"]);
    expect(link.isOpen()).toBe(true);
  }
  return { node, friend, log, outward, undisturbed };
}

async function sendAndLeave(peer: RawPeer, ...parts: (Uint8Array | string)[]) {
  peer.send(...parts);
  peer.socket.end();
  await peer.closed;
}

test("fuzzed handshakes", async () => {
  const { node, undisturbed } = await victim();
  const valid = () =>
    Buffer.concat([utf(ourID()), Buffer.from(OFFER, "hex"), frame(128, -1, -1, "{}"), frame(28, 1, -1)]);
  const mutated = fc.array(fc.tuple(fc.nat(80), fc.nat(255)), { maxLength: 3 }).chain((edits) =>
    fc.nat(100).map((length) => {
      const bytes = valid();
      for (const [at, value] of edits) bytes[at] = value;
      return bytes.subarray(0, length);
    }),
  );
  const openings = fc.oneof(fc.uint8Array({ maxLength: 100 }), fc.string().map(utf), mutated, mutated);
  for (const opening of fc.sample(openings, { seed: 1, numRuns: 300 })) {
    await sendAndLeave(await RawPeer.connect(node), opening);
  }
  await undisturbed();
});

test.each([
  ["Java", (node: Node) => RawPeer.java(node)],
  ["one of ours", (node: Node) => RawPeer.ours(node)],
])("fuzzed frames and values from a peer that claims to be %s", async (_, link) => {
  const { node, undisturbed } = await victim();
  const input = NetChannel.numberedNet2One(5, { node, immunity: Infinity, buffer: 2 });
  const stop = new AbortController();
  const reading = (async () => {
    for (;;) await input.read(stop);
  })().catch((error) => error);
  // 50 is the friend's input, to which anyone may write; 51 is an output, which only its own link may touch.
  const attribute = fc.oneof(
    fc.constantFrom(-1, 0, 1, 5, 5, 5, 51),
    fc.integer().filter((n) => n !== 50),
  );
  const type = fc.oneof(fc.constantFrom(1, 13, 2, 8, 12, 26, 27, 40, 41, 42, 43, 44, 130, 140), fc.nat(255));
  const frames = fc
    .tuple(type, attribute, attribute, fc.uint8Array({ maxLength: 40 }), fc.nat(20))
    .map(([kind, a, b, payload, whim]) => {
      const carries = kind === 1 || kind === 13 || kind >= 128;
      return frame(kind, a, b, carries !== (whim === 0) ? payload : undefined);
    });
  for (const burst of fc.sample(fc.array(frames, { minLength: 5, maxLength: 40 }), { seed: 2, numRuns: 120 })) {
    await sendAndLeave(await link(node), ...burst);
  }
  await undisturbed();
  stop.abort("stopped");
  expect(await reading).toBe("stopped");
});

test("another link cannot answer, poison or reject an output", async () => {
  const { node, outward } = await victim();
  const write = track(outward.output.write(1));
  const peer = await RawPeer.ours(node);
  for (const type of [2, 8, 12, 41, 42, 43]) peer.send(frame(type, 51, 9));
  peer.send(frame(140, 51, 0, "{}"), frame(44, 50, 9));
  await peer.roundTrip();
  expect(write.state).toBe("waiting");
  expect(await outward.input.read()).toBe(1);
  await write.promise;
});

test("a claim to a connected node's ID does not displace it", async () => {
  const { node, friend, undisturbed } = await victim();
  const peer = await RawPeer.connect(node);
  peer.send(utf(friend.getNodeID().toString()));
  expect(await peer.readText()).toBe("EXISTS");
  await undisturbed();
});

test.each([
  [-1, "negative length"],
  [0x7fffffff, "maxMessageBytes"],
])("a payload length of %i ends the link", async (length, cause) => {
  const { node, log, undisturbed } = await victim();
  const peer = await RawPeer.java(node);
  const header = frame(1, 50, 9, "");
  header.writeInt32BE(length, 9);
  peer.send(header);
  await peer.closed;
  expect(log.join()).toContain(cause);
  await undisturbed();
});

test("a peer that left mid-payload can link again under the same ID", async () => {
  const { node } = await victim();
  const id = javaID();
  const lost = node.getLinkLostEventChannel();
  await sendAndLeave(await RawPeer.java(node, id), frame(1, 50, 9, "abcdef").subarray(0, 16));
  await lost.read();
  expect(await (await RawPeer.java(node, id)).roundTrip()).toEqual([]);
});

test("a flood of unacknowledged messages stops at maxQueuedBytes, also over many links", async () => {
  const { node, log, undisturbed } = await victim({ maxQueuedBytes: 100_000 });
  const input = NetChannel.numberedNet2One(5, { node, ...RAW_RX });
  for (let link = 0; link < 6; link++) {
    const peer = await RawPeer.java(node);
    for (let i = 0; i < 200; i++) peer.send(frame(13, 5, 9, new Uint8Array(1000)));
    await peer.closed;
  }
  expect(log.join()).toContain("maxQueuedBytes");
  let queued = 0;
  while (input.pending()) queued += (await input.read()).length;
  expect(queued).toBeGreaterThan(50_000);
  expect(queued).toBeLessThanOrEqual(200_000);
  await undisturbed();
});

test("a peer that asks for answers and never reads them loses its link", async () => {
  const { node, log, undisturbed } = await victim({ maxQueuedBytes: 1000, maxMessageBytes: 1000 });
  const lost = node.getLinkLostEventChannel();
  const peer = await RawPeer.java(node);
  peer.socket.pause();
  const requests = Buffer.concat(Array.from({ length: 50_000 }, () => frame(1, 999, 9, "")));
  for (let i = 0; i < 60; i++) peer.socket.write(requests);
  await lost.read();
  expect(log.join()).toContain("does not read");
  await undisturbed();
});

test("silent connections are dropped, oldest first, and keep nobody out", async () => {
  const { node, log } = await victim({ maxPendingHandshakes: 5 });
  const silent: RawPeer[] = [];
  for (let i = 0; i < 20; i++) silent.push(await RawPeer.connect(node));
  await Promise.all(silent.slice(0, 15).map((peer) => peer.closed));
  expect(log.join()).toContain("maxPendingHandshakes (5)");
  expect(await pass(await connect(await startNode(), node), "in")).toBe("in");
});

test("an unfinished handshake is dropped after handshakeTimeout", async () => {
  const node = await startNode({ handshakeTimeout: 100 });
  const log: string[] = [];
  node.setErr((line) => log.push(line));
  await (await RawPeer.connect(node)).closed;
  expect(log.join()).toContain("handshakeTimeout (100 ms)");
});

test("a peer's text cannot forge a log line", async () => {
  const { node, log } = await victim();
  const lost = node.getLinkLostEventChannel();
  const peer = await RawPeer.ours(node);
  peer.send(frame(130, -1, -1, JSON.stringify({ message: "bye\n\u001b[2Jforged" })));
  await lost.read();
  expect(log.join()).toContain("bye\\u000a\\u001b[2Jforged");
});
