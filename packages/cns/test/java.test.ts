import { CNS, CNSService, NameAccessLevel, NameTakenException } from "@jcsp/cns";
import { MemoryNetwork } from "@jcsp/net/memory";
import { describe, expect, test } from "vitest";
import { frame, javaID, RawPeer, utf } from "../../net/test/support/raw-peer.js";
import { dialJava, javaRecordings } from "./suites/java.js";
import { eventually, listing, namesOn, somewhere, startClient, startNode, startServer } from "./support/names.js";

describe("the recordings", () => {
  javaRecordings({
    folder: new URL("fixtures/captures/", import.meta.url),
    prefix: "cns",
    number: 1,
    api: CNS,
    Service: CNSService,
    create: (name, options) => CNS.net2one(name, options),
    extra: ["unicode-name"],
  });
});

const payload = (kind: number, success: number, first = "null", second = "null", name = "") =>
  Buffer.concat([Buffer.of(kind, success), utf(first), utf(second), utf(name)]);

describe("a Java client of our server", () => {
  async function javaClient(server, logOn = true) {
    const id = javaID();
    const peer = await RawPeer.java(server.node, id);
    const at = (number: number) => `ncl://${id}/${number}`;
    const send = (kind: number, first: string, second?: string, name?: string) =>
      peer.send(frame(1, 1, 50, payload(kind, 0, first, second, name)));
    async function reply() {
      let next = await peer.readFrame();
      while (next.type === 2) next = await peer.readFrame();
      return { to: next.attr1, kind: next.payload[0], success: next.payload[1] === 1, text: next.payload.toString() };
    }
    if (logOn) {
      send(1, at(51));
      await reply();
    }
    return { id, peer, at, send, reply };
  }

  test("shares names with our clients, and loses its own with its link", async () => {
    const server = await startServer();
    const [ours, java] = [await startClient([server]), await javaClient(server)];
    java.send(4, java.at(52), "null", "ours");
    const input = await CNS.net2one("ours", ours);
    expect(await java.reply()).toMatchObject({
      to: 52,
      success: true,
      text: expect.stringContaining(`${input.getLocation().toString()}`),
    });
    java.send(3, java.at(51), java.at(53), "theirs");
    expect((await CNS.resolve("theirs", ours)).toString()).toBe(java.at(53));
    expect(await CNS.deregisterChannelName("theirs", ours)).toBe(false);
    java.peer.socket.destroy();
    await eventually(async () => expect(await namesOn(ours)).toEqual(["ours"]));
  });

  test("is refused before its logon, and when it speaks for another node", async () => {
    const server = await startServer();
    const java = await javaClient(server, false);
    const other = `ncl://${javaID()}/60`;
    for (const first of [java.at(60), other]) {
      java.send(3, first, java.at(53), "n");
      expect(await java.reply()).toMatchObject({ kind: 7, success: false });
      java.send(4, first, "null", "n");
      expect(await java.reply()).toMatchObject({ to: 60, kind: 8, success: false });
      java.send(1, first === other ? other : java.at(51));
      expect((await java.reply()).success).toBe(first !== other);
    }
    expect(await listing({ node: server.node })).toEqual([]);
    expect(server.node.getLinks()).toHaveLength(1);
  });

  test("has its waiting resolves refused when the server stops", async () => {
    const server = await startServer();
    const java = await javaClient(server);
    java.send(4, java.at(52), "null", "never");
    await java.peer.roundTrip();
    await server.cns.stop();
    expect(await java.reply()).toMatchObject({ to: 52, kind: 8, success: false });
  });

  test("hears about its registrations in the order it made them", async () => {
    const java = await javaClient(await startServer());
    const locations = [java.at(53), "nonsense", java.at(54), `nbl://${java.id}/50`];
    for (const [i, location] of locations.entries()) java.send(3, java.at(51), location, `n${i}`);
    for (const success of [true, false, true, false]) expect(await java.reply()).toMatchObject({ to: 51, success });
  });

  test("is not given a location that it could not read", async () => {
    const server = await startServer();
    const [ours, java] = [await startClient([server]), await javaClient(server)];
    await CNS.connection.net2one("connection", ours);
    await CNS.register(somewhere({ node: await startNode({}, new MemoryNetwork().address()) }), "memory", ours);
    for (const name of ["connection", "memory"]) {
      java.send(4, java.at(52), "null", name);
      expect(await java.reply()).toMatchObject({ kind: 8, success: false });
    }
  });

  test.each([
    ["a", false],
    ["db", false],
    ["db1", true],
  ])("is given a location only if its host has three characters: %s", async (host, success) => {
    const java = await javaClient(await startServer());
    java.send(3, java.at(51), java.at(53).replace("127.0.0.1", host), "n");
    expect(await java.reply()).toMatchObject({ kind: 7, success: true });
    java.send(4, java.at(52), "null", "n");
    expect(await java.reply()).toMatchObject({ kind: 8, success });
  });

  test.each([
    ["an empty payload", Buffer.alloc(0)],
    ["a cut payload", payload(1, 0, "ncl://x").subarray(0, 6)],
    ["no reply channel", payload(4, 0)],
    ["one of our payloads", Buffer.from('\x80{"id":0,"op":"logon"}', "latin1")],
  ])("%s costs it its link, and nobody else anything", async (_, bytes) => {
    const server = await startServer();
    const [ours, java] = [await startClient([server]), await javaClient(server)];
    java.peer.send(frame(1, 1, 50, bytes));
    await java.peer.closed;
    expect(await CNS.register(somewhere(ours), "n", ours)).not.toBeNull();
  });
});

describe("our client of a Java server", () => {
  async function loggedOn() {
    const node = await startNode();
    const { peer, loggingOn } = await dialJava((address) => CNS.initialise(address, { node }));
    await peer.readFrame();
    peer.send(frame(13, 51, 50, payload(2, 1)));
    await loggingOn;
    return { node, peer };
  }

  test("refuses what Java lacks, without sending it", async () => {
    const { node, peer } = await loggedOn();
    const calls = [
      CNS.leaseChannelName("n", { node }),
      CNS.resolve("n", NameAccessLevel.DOMAIN_ACCESS_LEVEL, { node }),
      CNS.connection.net2one("n", { node }),
      listing({ node }),
    ];
    for (const outcome of await Promise.allSettled(calls))
      expect(outcome).toMatchObject({ reason: { code: "JCSP_UNSUPPORTED" } });
    expect(await CNS.deregisterChannelName("n", { node })).toBe(false);
    expect(await peer.roundTrip()).toEqual([]);
  });

  test("reports a taken name, though Java does not say whose it is", async () => {
    const { node, peer } = await loggedOn();
    const refused = CNS.net2one("n", { node }).catch((error) => error);
    await peer.readFrame();
    peer.send(frame(13, 51, 50, payload(7, 0)));
    expect(await refused).toBeInstanceOf(NameTakenException);
    expect(await refused).toMatchObject({ holder: null, message: 'the channel name "n" is held by another node' });
  });

  test("uses a location that Java has damaged, if it has a link to that node", async () => {
    const { node, peer } = await loggedOn();
    const reader = await RawPeer.dialledJava(node);
    const opening = CNS.one2net("n", { node });
    await peer.readFrame();
    peer.send(frame(13, 52, 51, payload(8, 1, `ncl://${reader.id.toString().replace("127.0.0.1", ".0.0.1")}/70`)));
    await (await opening).asyncWrite(1);
    expect(await reader.peer.readFrame()).toMatchObject({ attr1: 70 });
  });

  test("abandons a resolve, and turns its late reply away", async () => {
    const { node, peer } = await loggedOn();
    const abort = new AbortController();
    const resolving = CNS.resolve("n", { node, signal: abort.signal });
    await peer.readFrame();
    abort.abort(new Error("enough"));
    await expect(resolving).rejects.toThrow("enough");
    peer.send(frame(13, 52, 51, payload(8, 1, `ncl://${javaID()}/70`)));
    expect(await peer.readFrame()).toMatchObject({ type: 8, attr1: 51 });
  });
});
