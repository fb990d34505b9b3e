// The bytes of version 1 of our barrier and connection frames, which must never change, and what a link may not do.
import { readFileSync } from "node:fs";
import { ConnectionAbandonedError } from "@jcsp/lang";
import { NetBarrierEnd, NetBarrierLocation, NetConnection, RawNetworkMessageFilter } from "@jcsp/net";
import { track } from "tooling/suites/calls";
import { describe, expect, test } from "vitest";
import { startNode } from "./support/nodes.js";
import { frame, RawPeer } from "./support/raw-peer.js";

const wire = JSON.parse(readFileSync(new URL("fixtures/wire-synchronisation-v1.json", import.meta.url), "utf8"));
const [rx, tx] = [new RawNetworkMessageFilter.FilterRX(), new RawNetworkMessageFilter.FilterTX()];
const byte = (value: number) => Uint8Array.of(value);
const { netBarrier, netAltingBarrier, numberedNetBarrier, numberedNetAltingBarrier } = NetBarrierEnd;

async function linked(given?) {
  const node = given ?? (await startNode());
  const peer = await RawPeer.ours(node);
  /** Sends the named frames. What the node has sent, once it has handled them, must be exactly `answers`. */
  async function exchange(names: string[], ...answers: string[]) {
    peer.send(...names.map((name) => wire[name]));
    expect(await peer.roundTrip()).toEqual(answers.map((name) => wire[name]));
  }
  /** The node's next frame must be `name`. */
  async function answer(name: string, ...replies: string[]) {
    expect((await peer.readFrame()).hex, name).toBe(wire[name]);
    peer.send(...replies.map((reply) => wire[reply]));
  }
  return { node, peer, exchange, answer, id: node.getLinks().at(-1).getRemoteNodeID() };
}

describe("a barrier", () => {
  test("served by us", async () => {
    const { node, exchange } = await linked();
    await exchange(["join"], "reject");
    const server = numberedNetBarrier(5, 0, 2, { node });
    await exchange(["joinAlting"], "joinRefused");
    await exchange(
      ["join", "unjoin", "join", "resign", "rejoin", "sync", "retract"],
      "joined",
      "joined",
      "joined",
      "retracted",
    );
    await exchange(["resign", "join", "sync", "retract"], "joined", "release");
    server.destroy();
    await exchange([], "reject");
  });

  test("served by the peer", async () => {
    const { node, id, exchange, answer } = await linked();
    const [client] = await Promise.all([netBarrier(id, 5, 1, { node }), answer("join", "joined")]);
    const controller = new AbortController();
    const aborted = track(client.sync(controller));
    controller.abort("enough");
    await exchange(["retracted"], "sync", "retract");
    await expect(aborted.promise).rejects.toBe("enough");
    await Promise.all([client.sync(), answer("sync", "release")]);
    client.reset(0);
    client.reset(1);
    await exchange(["joined", "reject"], "resign", "rejoin");
    await expect(client.sync()).rejects.toMatchObject({ code: "JCSP_REJECTED" });
  });

  test("is not touched by another link's frames", async () => {
    const { node, id, exchange, answer } = await linked();
    const [client] = await Promise.all([netBarrier(id, 5, 1, { node }), answer("join", "joined")]);
    const calls = [track(client.sync()), track(numberedNetBarrier(5, 1, 1, { node }).sync())];
    await exchange(["join"], "sync", "joined");
    const stranger = await linked(node);
    await stranger.exchange(["release", "retracted", "reject", "joinRefused", "resign", "unjoin", "sync"], "reject");
    expect(calls.map(({ state }) => state)).toEqual(["waiting", "waiting"]);
  });

  test("refuses a link's enrolments past the limit, and has room again after a resignation", async () => {
    const { node, peer, exchange } = await linked();
    numberedNetBarrier(5, 0, 0, { node });
    peer.send(Buffer.concat(Array.from({ length: 65_536 }, (_, client) => frame(150, 5, 100 + client, "{}"))));
    await peer.read(9 * 65_536);
    peer.send(wire.join);
    expect(String((await peer.readFrame()).payload)).toContain("JCSP_LIMIT");
    peer.send(frame(4, 5, 100));
    await exchange(["join"], "joined");
  });
});

describe("an alting barrier", () => {
  test("served by us", async () => {
    const { node, peer, exchange, answer } = await linked();
    numberedNetAltingBarrier(5, 1, { node }).resign();
    peer.send(wire.joinAlting, wire.sync, wire.unprepared1, wire.sync, wire.prepared2);
    for (const name of ["joined", "prepare1", "cancel", "prepare2", "commit"]) await answer(name);
    await exchange(["prepared2"]);
  });

  test("served by the peer", async () => {
    const { node, id, exchange, answer } = await linked();
    const [client] = await Promise.all([netAltingBarrier(id, 5, { node }), answer("joinAlting", "joined")]);
    expect(await client.poll(1)).toBe(false);
    await exchange(["prepare1", "cancel"], "sync", "unprepared1");
    const call = track(client.sync());
    await exchange(["commit", "release", "prepare2", "cancel", "prepare2"], "sync", "prepared2", "prepared2");
    await (await linked(node)).exchange(["commit"]);
    expect(call.state).toBe("waiting");
    await exchange(["commit"]);
    await call.promise;
  });
});

describe("a connection", () => {
  const serve = (node) => NetConnection.numberedNet2One(5, { node, requestFilter: rx, replyFilter: tx });
  const dial = (node, id) => NetConnection.one2net(id, 5, { node, requestFilter: tx, replyFilter: rx });

  test("served by us", async () => {
    const { node, exchange, answer } = await linked();
    await exchange(["open"], "failed");
    const server = serve(node);
    await exchange(["open"]);
    expect(await server.request()).toEqual(byte(1));
    await (await linked(node)).exchange(["request", "hangUp"]);
    await Promise.all([server.reply(byte(3)), answer("reply", "request")]);
    expect(await server.request()).toEqual(byte(2));
    await Promise.all([server.replyAndClose(byte(4)), answer("replyAndClose", "open")]);
    await server.request();
    await Promise.all([server.reply(byte(3)), answer("reply", "hangUp")]);
    await expect(server.request()).rejects.toThrow(ConnectionAbandonedError);
  });

  test.each(["replyAndClose", "failed", "hangUp"])("served by the peer, ending in %s", async (last) => {
    const { node, id, answer } = await linked();
    const client = await dial(node, id);
    await client.request(byte(1));
    await (await linked(node)).exchange(["replyAndClose", "failed"]);
    await answer("open", "reply");
    expect(await client.reply()).toEqual(byte(3));
    await client.request(byte(2));
    await answer("request", last);
    if (last === "replyAndClose") expect(await client.reply()).toEqual(byte(4));
    if (last === "failed") await expect(client.reply()).rejects.toMatchObject({ code: "JCSP_REJECTED" });
    client.abandon();
    if (last === "hangUp") await answer("hangUp");
  });

  test.each([
    ["opens twice", ["open", "open"]],
    ["asks out of turn", ["open", "request"]],
    ["replies out of turn", ["open", "reply", "reply"]],
  ])("a peer that %s loses its link, and the server is free", async (_, names) => {
    const { node, id, peer } = await linked();
    const server = serve(node);
    await (await dial(node, id)).request(byte(1));
    peer.send(...names.map((name) => wire[name]));
    peer.socket.on("end", () => peer.socket.end());
    await peer.closed;
    expect(String(peer.unread)).toContain("JCSP_PROTOCOL");
    expect(server.pending()).toBe(false);
  });

  test("a request is refused when the link does not drain", async () => {
    const node = await startNode({ maxQueuedBytes: 1 << 20 });
    const { id, peer } = await linked(node);
    peer.socket.pause();
    async function fill() {
      for (let i = 0; i < 500; i++) await (await dial(node, id)).request(new Uint8Array(200_000));
    }
    await expect(fill()).rejects.toMatchObject({ code: "JCSP_LIMIT", delivery: "no" });
    peer.socket.destroy();
  });
});

test("bad arguments are named", async () => {
  const node = await startNode();
  const location = new NetBarrierLocation(node.getNodeID(), 5);
  expect(() => netBarrier(-1, 0, { node })).toThrow("the number of local processes");
  expect(() => netBarrier(1, { node } as never)).toThrow("the number of client ends to expect");
  expect(() => netBarrier(1, 1, { node, signal: undefined } as never)).toThrow('unknown option "signal"');
  expect(() => numberedNetBarrier(2 ** 31, 1, 1, { node })).toThrow(RangeError);
  await expect(netBarrier(location, { node } as never)).rejects.toThrow("the number of local processes");
  await expect(netBarrier("step" as never, 1, { node })).rejects.toThrow("takes a NetBarrierLocation");
  expect(() => NetConnection.net2one({ node, requestFilter: tx as never })).toThrow("no filterRX()");
  await expect(NetConnection.one2net(location as never, { node })).rejects.toThrow("not a NetBarrierLocation");
});
