import { Alternative, AltingBarrier, Barrier, BarrierError, Channel, par, select, timeout } from "@jcsp/lang";
import { NetBarrierEnd, NetBarrierLocation } from "@jcsp/net";
import { track } from "tooling/suites/calls";
import { expect, test } from "vitest";
import { connect, pass } from "../support/nodes.js";
import { linkedPair, settler, type Transport } from "../support/transport.js";
import { deafen } from "./faults.js";

const { netBarrier, numberedNetBarrier, netAltingBarrier, numberedNetAltingBarrier } = NetBarrierEnd;
const round = (...barriers: { sync(): Promise<void> }[]) => Promise.all(barriers.map((barrier) => barrier.sync()));

export function barrierSuite(transport: Transport) {
  async function rig({ local = 1, expected = 1, enrolled = 1, options = {} } = {}) {
    const nodes = await linkedPair(transport, options);
    const server = netBarrier(local, expected, { node: nodes.home, name: "step" });
    const join = (count = 1, node = nodes.away) => netBarrier(server.getLocation(), count, { node });
    /** Starts a sync on each barrier, and checks that none ends. */
    async function waiting(...barriers: Barrier[]) {
      const calls = barriers.map((barrier) => track(barrier.sync()));
      await nodes.settle();
      expect(calls.map((call) => call.state)).toEqual(barriers.map(() => "waiting"));
      return calls.map((call) => call.promise);
    }
    return { ...nodes, server, client: await join(enrolled), join, waiting };
  }

  test("no process of either tier leaves a round before all have arrived", async () => {
    const { server, client, join, home } = await rig({ local: 2, expected: 2, enrolled: 3 });
    const ends = [server, server, client, client, client, await join(1, home)];
    let arrivals = 0;
    await par(
      ...ends.map((end) => async () => {
        for (let done = 1; done <= 20; done++) {
          arrivals++;
          await end.sync();
          expect(arrivals).toBeGreaterThanOrEqual(done * ends.length);
        }
      }),
    );
    expect(client).toBeInstanceOf(Barrier);
  });

  test("the server waits for the clients that it expects, and one that enrols again is not another", async () => {
    const { server, client, join, waiting } = await rig({ expected: 2 });
    client.resign();
    client.enroll();
    const calls = await waiting(server, client);
    await Promise.all([...calls, (await join()).sync()]);
  });

  test("a client beyond those expected counts as soon as its factory resolves", async () => {
    const { server, client, join, waiting } = await rig();
    const late = await join();
    await Promise.all([...(await waiting(server, client)), late.sync()]);
  });

  test("a client resigns with its last process, and enrols again with the next", async () => {
    const { server, client, waiting, settle } = await rig({ enrolled: 2 });
    const [call] = await waiting(server);
    client.resign();
    client.resign();
    await call;
    await round(client);
    expect(() => client.resign()).toThrow(BarrierError);
    client.reset(2);
    await settle();
    await Promise.all([...(await waiting(server, client)), client.sync()]);
  });

  test("a process that enrols while its end is waiting joins that round", async () => {
    const { server, client, waiting, settle } = await rig();
    const calls = await waiting(client);
    client.enroll();
    await settle();
    await Promise.all([...calls, ...(await waiting(server)), client.sync()]);
  });

  test("a server end may have no process, gain one and lose it again", async () => {
    const { server, client, waiting } = await rig({ local: 0 });
    await round(client);
    server.enroll();
    const [call] = await waiting(client);
    server.resign();
    await call;
  });

  test("an aborted sync leaves no arrival, on either end, and the others go on waiting", async () => {
    const { server, client, waiting, settle } = await rig({ local: 2, enrolled: 2 });
    for (const [near, far] of [
      [client, server],
      [server, client],
    ]) {
      const controller = new AbortController();
      const aborted = near.sync(controller);
      const stays = track(near.sync());
      await settle();
      controller.abort("enough");
      await expect(aborted).rejects.toBe("enough");
      const others = await waiting(far, far);
      expect(stays.state).toBe("waiting");
      await Promise.all([near.sync(), stays.promise, ...others]);
    }
  });

  test("a sync that is aborted too late resolves", async () => {
    const { server, client, waiting } = await rig();
    const calls = await waiting(server);
    const controller = new AbortController();
    const last = client.sync(controller);
    controller.abort();
    await expect(Promise.all([last, ...calls])).resolves.toHaveLength(2);
  });

  test("an aborted factory leaves the server still expecting its client", async () => {
    const { server, client, away, join, waiting } = await rig({ expected: 2 });
    const controller = new AbortController();
    const making = netBarrier(server.getLocation(), 1, { node: away, signal: controller.signal });
    controller.abort("enough");
    await expect(making).rejects.toBe("enough");
    await Promise.all([...(await waiting(server, client)), (await join()).sync()]);
  });

  test("destroying a client resigns it, and takes its arrival with it", async () => {
    const { server, client, join, waiting } = await rig();
    const other = await join();
    const [doomed] = await waiting(client);
    client[Symbol.dispose]();
    await expect(doomed).rejects.toMatchObject({ code: "JCSP_DESTROYED" });
    await expect(client.sync()).rejects.toMatchObject({ code: "JCSP_DESTROYED", delivery: "no" });
    await Promise.all([...(await waiting(server)), other.sync()]);
  });

  test("destroying the server fails every waiting and later sync, even of an end that is half there", async () => {
    const { server, client, waiting } = await rig({ enrolled: 2 });
    const [own, remote] = await waiting(server, client);
    server.destroy();
    await expect(own).rejects.toMatchObject({ code: "JCSP_DESTROYED", message: expect.stringContaining('"step"') });
    await expect(remote).rejects.toMatchObject({ code: "JCSP_REJECTED", delivery: "no" });
    await expect(client.sync()).rejects.toMatchObject({ code: "JCSP_REJECTED" });
  });

  test("a number is for one barrier at a time, and a new one owes nothing to the old", async () => {
    const { home, away, waiting } = await rig();
    const join = () => netBarrier(home.getNodeID(), 49, 1, { node: away });
    await expect((await join()).sync()).rejects.toMatchObject({ code: "JCSP_REJECTED" });
    const old = numberedNetBarrier(49, 1, 1, { node: home });
    expect(() => numberedNetBarrier(49, 1, 1, { node: home })).toThrow("already in use");
    old.destroy();
    const calls = await waiting(numberedNetBarrier(49, 1, 1, { node: home }));
    await Promise.all([...calls, (await join()).sync()]);
  });

  test("a lost client is final for it, and throws once in each of the server's processes", async () => {
    const { server, client, away, home, start, join } = await rig({ local: 2 });
    const third = await start();
    const survivor = track((await join(1, third)).sync());
    const first = track(server.sync());
    const lost = track(client.sync());
    away.getLinks()[0].close();
    await expect(lost.promise).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "unknown" });
    await expect(client.sync()).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "no" });
    const settle = await settler(third, home);
    await expect.poll(() => home.linkExists(away.getNodeID())).toBe(false);
    await expect(server.sync()).rejects.toMatchObject({ code: "JCSP_LINK_LOST" });
    await expect(first.promise).rejects.toMatchObject({ code: "JCSP_LINK_LOST" });
    await settle();
    expect(survivor.state).toBe("waiting");
    await Promise.all([round(server, server), survivor.promise]);
  });

  test("a server with no process carries on without a lost client", async () => {
    const { away, home, join, waiting } = await rig({ local: 0 });
    const [call] = await waiting(await join(1, home));
    await away.shutdown();
    await call;
  });

  test("a frozen server is given up, even by an aborted sync", async () => {
    const { client, away } = await rig({ options: { heartbeatTimeout: 500 } });
    deafen(away);
    const controller = new AbortController();
    const call = client.sync(controller);
    controller.abort();
    await expect(call).rejects.toMatchObject({ delivery: "unknown", message: expect.stringContaining("heartbeat") });
  });

  test("a server's shutdown releases nobody, whichever link closes first", async () => {
    const { home, start, server, join, waiting } = await rig();
    const [own, remote] = await waiting(server, await join(1, await start()));
    await home.shutdown();
    await expect(own).rejects.toMatchObject({ code: "JCSP_SHUTDOWN" });
    await expect(remote).rejects.toMatchObject({ code: "JCSP_LINK_LOST" });
  });

  test("a location travels as a value, and both ends give the server's", async () => {
    const { server, client, home, away } = await rig();
    const location = (await pass(await connect(home, away), server.getLocation())) as NetBarrierLocation;
    expect(location).toBeInstanceOf(NetBarrierLocation);
    expect(location.equals(client.getLocation())).toBe(true);
    expect(String(location)).toBe(`nbl://${String(home.getNodeID())}/${location.getVBN()}`);
    await round(server, client, await netBarrier(location, 1, { node: away }));
  });
}

export function altingBarrierSuite(transport: Transport) {
  async function rig(expected = 1) {
    const nodes = await linkedPair(transport);
    const server = netAltingBarrier(expected, { node: nodes.home });
    const join = (node = nodes.away) => netAltingBarrier(server.getLocation(), { node });
    return { ...nodes, server, client: await join(), join };
  }

  test("it fires when every front-end of every node is on offer, and all choose it", async () => {
    const { server, client, settle } = await rig();
    const [second, third] = client.expand(2);
    const quiet = Channel.one2one();
    const calls = [
      track(new Alternative([quiet.in(), server]).priSelect()),
      track(select({ step: client, late: timeout(60_000) }).then(({ key }) => key)),
      track(second.sync()),
    ];
    await settle();
    expect(calls.map((call) => call.state)).toEqual(["waiting", "waiting", "waiting"]);
    expect(await third.poll(60_000)).toBe(true);
    expect(await Promise.all(calls.map((call) => call.promise))).toEqual([1, "step", undefined]);
    expect(second).toBeInstanceOf(AltingBarrier);
  });

  test("choosing something else, a time-out and an abort each withdraw the offer", async () => {
    const { server, client, settle } = await rig();
    const channel = Channel.one2one<string>();
    const choice = select({ step: client, message: channel.in() });
    await settle();
    await channel.out().write("hello");
    expect((await choice).key).toBe("message");
    expect(await client.poll(5)).toBe(false);
    await expect(client.sync({ signal: AbortSignal.timeout(5) })).rejects.toMatchObject({ name: "TimeoutError" });
    const call = track(server.sync());
    await settle();
    expect(call.state).toBe("waiting");
    await Promise.all([call.promise, client.sync()]);
  });

  test("parties that choose between two barriers with different servers always agree", async () => {
    const { server, client, home, away } = await rig();
    const other = netAltingBarrier(1, { node: away });
    const otherClient = await netAltingBarrier(other.getLocation(), { node: home });
    async function party(a: AltingBarrier, b: AltingBarrier) {
      const chosen: string[] = [];
      while (chosen.length < 30) chosen.push((await select({ a, b })).key);
      return chosen;
    }
    const [here, there] = await Promise.all([party(server, otherClient), party(client, other)]);
    expect(here).toEqual(there);
  });

  test("resigning, contracting and disposing let it fire, and enrolling holds it back", async () => {
    const { server, client, join, settle } = await rig();
    const [second, extra] = [client.expand(), await join()];
    const call = client.sync();
    server.resign();
    second.contract();
    extra[Symbol.dispose]();
    await call;
    await expect(extra.sync()).rejects.toThrow("contracted");
    server.enroll();
    const next = track(client.sync());
    await settle();
    expect(next.state).toBe("waiting");
    await Promise.all([next.promise, server.sync()]);
  });

  test("it waits for the clients that it expects, and goes on without one that is lost", async () => {
    const { server, client, start, join, settle } = await rig(2);
    const calls = track(round(server, client));
    await settle();
    const third = await start();
    await join(third);
    await settle();
    expect(calls.state).toBe("waiting");
    await third.shutdown();
    await calls.promise;
  });

  test("a barrier whose server has gone is a ready guard that throws", async () => {
    const { server, client, settle } = await rig();
    const choice = select({ step: client, late: timeout(60_000) });
    await settle();
    server.destroy();
    await expect(choice).rejects.toMatchObject({ code: "JCSP_REJECTED", delivery: "no" });
    await expect(client.poll(0)).rejects.toMatchObject({ code: "JCSP_REJECTED" });
    await expect(server.sync()).rejects.toMatchObject({ code: "JCSP_DESTROYED" });
  });

  test("a client of the wrong kind is refused, and is not counted", async () => {
    const { home, away } = await rig();
    const alting = numberedNetAltingBarrier(7, 0, { node: home });
    const plain = netBarrier(1, 0, { node: home });
    await expect(netBarrier(home.getNodeID(), 7, 1, { node: away })).rejects.toThrow("it is a NetAltingBarrier");
    await expect(netAltingBarrier(plain.getLocation(), { node: away })).rejects.toThrow("it is a NetBarrier");
    await round(alting, plain);
  });
}
