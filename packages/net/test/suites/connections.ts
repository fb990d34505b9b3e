import { Alternative, ConnectionAbandonedError, IllegalStateException, par, select, timeout } from "@jcsp/lang";
import { NetConnection, NetConnectionLocation, RawNetworkMessageFilter } from "@jcsp/net";
import { track } from "tooling/suites/calls";
import { expect, test } from "vitest";
import { connect, pass } from "../support/nodes.js";
import { linkedPair, type Transport } from "../support/transport.js";
import { deafen } from "./faults.js";

export function connectionSuite(transport: Transport) {
  async function rig({ serverOptions = {}, clientOptions = {}, options = {} } = {}) {
    const nodes = await linkedPair(transport, options);
    const server = NetConnection.net2one({ node: nodes.home, name: "desk", ...serverOptions });
    const dial = (node = nodes.away) => NetConnection.any2net(server.getLocation(), { node, ...clientOptions });
    const client = await dial();
    /** One request and its reply, which is the same value. */
    async function exchange(value: unknown, close = false, end = client) {
      await end.request(value);
      await server.reply(await server.request(), close);
      expect(await end.reply()).toEqual(value);
    }
    return { ...nodes, server, client, dial, exchange };
  }

  test("requests and replies go by turns, until the server closes", async () => {
    const { server, client, exchange } = await rig();
    await expect(client.reply()).rejects.toThrow(IllegalStateException);
    await expect(server.reply(1)).rejects.toThrow(IllegalStateException);
    await exchange({ at: new Date(0) });
    expect(client.isOpen()).toBe(true);
    await exchange(undefined, true);
    expect(client.isOpen()).toBe(false);
    await client.request("again");
    await expect(client.request("too soon")).rejects.toThrow(IllegalStateException);
    expect(await server.request()).toBe("again");
  });

  test("other clients wait, in order, until the open conversation is closed", async () => {
    const { server, client, exchange, settle } = await rig();
    await exchange("first");
    const others = [client.duplicate(), client.duplicate(), client.duplicate()];
    for (const [i, other] of others.entries()) await other.request(i);
    others[1].abandon();
    await settle();
    expect(server.pending()).toBe(false);
    await exchange("last", true);
    for (const i of [0, 2]) {
      await server.replyAndClose(await server.request());
      expect(await others[i].reply()).toBe(i);
    }
  });

  test("both ends are guards and cases", async () => {
    const { server, client } = await rig();
    expect((await select({ asked: server, late: timeout(5) })).key).toBe("late");
    const choice = new Alternative([server]).select();
    await client.request(1);
    expect([await choice, await server.request()]).toEqual([0, 1]);
    const answer = select({ answer: client, late: timeout(60_000) });
    await server.reply(2);
    expect(await answer).toEqual({ key: "answer", value: 2 });
  });

  test("shared servers and clients never mix conversations up", async () => {
    const { home, away } = await rig();
    const first = NetConnection.numberedNet2Any<number>(9, { node: home });
    expect(() => new Alternative([first as never])).toThrow("shared");
    first.duplicate()[Symbol.dispose]();
    const serving = [first, first.duplicate()].map(async (server) => {
      for (;;) {
        const a = await server.request();
        await server.reply(a);
        await server.replyAndClose(a * (await server.request()));
      }
    });
    const clients = [2, 3, 4, 5].map((n) => async () => {
      using client = await NetConnection.one2net<number>(home.getNodeID(), 9, { node: n % 2 ? home : away });
      for (let i = 0; i < 5; i++) {
        await client.request(n);
        await client.request((await client.reply()) + i);
        expect(await client.reply()).toBe(n * (n + i));
      }
    });
    await par(...clients);
    first.destroy();
    for (const each of await Promise.allSettled(serving))
      expect(each).toMatchObject({ reason: { code: "JCSP_DESTROYED" } });
  });

  test.each([
    ["abandons it", ({ client }) => client.abandon(), undefined],
    ["is destroyed", ({ client }) => client.destroy(), undefined],
    ["dies", ({ away }) => away.shutdown(), "JCSP_LINK_LOST"],
    ["freezes", ({ home }) => deafen(home), "JCSP_LINK_LOST"],
  ])("a client that %s in mid-conversation frees the server", async (what, fault, cause) => {
    const parts = await rig({ options: what === "freezes" ? { heartbeatTimeout: 500 } : {} });
    const { server, exchange, dial, home } = parts;
    await exchange("hello");
    const next = await dial(home);
    await next.request("next");
    await fault(parts);
    const error = await server.request().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConnectionAbandonedError);
    expect(error.cause?.code).toBe(cause);
    expect(await server.request()).toBe("next");
  });

  test("a dead node's waiting requests are dropped, and a reply to it does not throw", async () => {
    const { server, client, away, home, settle } = await rig();
    await client.request("taken");
    await client.duplicate().request("waiting");
    await server.request();
    await settle();
    const lost = home.getLinkLostEventChannel();
    await away.shutdown();
    await lost.read();
    await server.replyAndClose("too late");
    expect(server.pending()).toBe(false);
    await expect(client.reply()).rejects.toMatchObject({ code: "JCSP_SHUTDOWN", delivery: "unknown" });
  });

  test("a server that walks out tells its client", async () => {
    const { server, client, exchange } = await rig();
    await client.request(1);
    await server.request();
    server.abandon();
    await expect(client.reply()).rejects.toThrow(ConnectionAbandonedError);
    await exchange(2);
  });

  test("destroying the server says which requests it may have taken", async () => {
    const { server, client, settle } = await rig();
    const queued = client.duplicate();
    await client.request(1);
    await queued.request(2);
    await server.request();
    await settle();
    server.destroy();
    await expect(client.reply()).rejects.toMatchObject({ code: "JCSP_REJECTED", delivery: "unknown" });
    await expect(queued.reply()).rejects.toMatchObject({ code: "JCSP_REJECTED", delivery: "no" });
    await client.request(3);
    await expect(client.reply()).rejects.toMatchObject({ code: "JCSP_REJECTED", delivery: "no" });
    client.destroy();
    await expect(client.request(4)).rejects.toMatchObject({ code: "JCSP_DESTROYED" });
  });

  test("a last reply outlives its server's shutdown, which fails everything else", async () => {
    const { server, client, home, settle } = await rig();
    const queued = client.duplicate();
    await client.request(1);
    await queued.request(2);
    const idle = track(NetConnection.net2one({ node: home }).request());
    await settle();
    await server.replyAndClose(await server.request());
    await home.shutdown();
    await expect(idle.promise).rejects.toMatchObject({ code: "JCSP_SHUTDOWN" });
    await expect(queued.reply()).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "unknown" });
    expect(await client.reply()).toBe(1);
    await expect(client.request(3)).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "no" });
  });

  test("a value that cannot be sent leaves the conversation as it was", async () => {
    const { server, client } = await rig({ options: { maxMessageBytes: 1000 } });
    await expect(client.request(Symbol("no"))).rejects.toMatchObject({ code: "JCSP_ENCODE" });
    await client.request(1);
    await server.request();
    await expect(server.reply(new Uint8Array(2000))).rejects.toMatchObject({ code: "JCSP_LIMIT" });
    await server.reply(2);
    expect(await client.reply()).toBe(2);
  });

  test("filters may be asynchronous, and one that throws ends only that conversation", async () => {
    const picky = (bad: number) => ({
      async filterRX(bytes: Uint8Array) {
        if (bytes[0] === bad) throw new Error(`not ${bad}`);
        return bytes;
      },
    });
    const raw = new RawNetworkMessageFilter.FilterTX();
    const { server, client, exchange } = await rig({
      serverOptions: { requestFilter: picky(1), replyFilter: raw },
      clientOptions: { requestFilter: raw, replyFilter: picky(2) },
    });
    await client.request(Uint8Array.of(1));
    await expect(client.reply()).rejects.toMatchObject({ code: "JCSP_DECODE", delivery: "no" });
    await expect(exchange(Uint8Array.of(2))).rejects.toMatchObject({ code: "JCSP_DECODE", delivery: "unknown" });
    await expect(server.request()).rejects.toThrow(ConnectionAbandonedError);
    const reused = new Uint8Array(10_000).fill(3);
    const sent = client.request(reused);
    reused.fill(4);
    await sent;
    expect(await server.request()).toEqual(new Uint8Array(10_000).fill(3));
  });

  test("waiting requests are bounded, and a stalled server holds up no other", async () => {
    const { client, home, away, exchange } = await rig({ options: { maxQueuedBytes: 5000 } });
    await exchange("busy");
    const [fits, excess] = [client.duplicate(), client.duplicate()];
    for (const end of [fits, excess]) await end.request(new Uint8Array(3000));
    await expect(excess.reply()).rejects.toMatchObject({ code: "JCSP_LIMIT", delivery: "no" });
    const idle = NetConnection.net2one({ node: home });
    await (await NetConnection.one2net(idle.getLocation(), { node: away })).request(new Uint8Array(3000));
    expect(await idle.request()).toHaveLength(3000);
  });

  test("a location travels as a value", async () => {
    const { server, client, home, away } = await rig();
    const location = (await pass(await connect(home, away), server.getLocation())) as NetConnectionLocation;
    expect(location).toBeInstanceOf(NetConnectionLocation);
    expect([location.equals(client.getLocation()), location.getVConnN()]).toEqual([true, 50]);
  });
}
