import assert from "node:assert/strict";
import { CSTimer, par } from "@jcsp/lang";
import { explore } from "@jcsp/lang/testing";
import { type NetBarrier, NetBarrierEnd, type NetBarrierLocation, Node } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { track } from "tooling/suites/calls";
import { describe, expect, test } from "vitest";
import { connect } from "../support/nodes.js";
import { settler } from "../support/transport.js";
import { memoryNodes, send, upTo } from "./support.js";

const KINDS = {
  NetBarrier: {
    server: (node: Node) => NetBarrierEnd.netBarrier(1, 1, { node }),
    client: (location: NetBarrierLocation, node: Node) => NetBarrierEnd.netBarrier(location, 1, { node }),
  },
  NetAltingBarrier: {
    server: (node: Node) => NetBarrierEnd.netAltingBarrier(1, { node }),
    client: (location: NetBarrierLocation, node: Node) => NetBarrierEnd.netAltingBarrier(location, { node }),
  },
};

describe.each(Object.entries(KINDS))("a client end of a %s", (_, kind) => {
  async function rig() {
    const { network, nodes } = await memoryNodes(3);
    const [a, b, c] = nodes;
    const server = kind.server(c);
    const client = await kind.client(server.getLocation(), a);
    return { network, a, b, c, server, client, carrier: await connect<NetBarrier>(a, b) };
  }

  test("holds the round while it travels, and the node that it left may shut down", async () => {
    const { network, a, b, c, server, client, carrier } = await rig();
    const round = track(server.sync());
    network.stall(b, c);
    const write = track(carrier.output.write(client as NetBarrier));
    expect(() => client.resign()).toThrow("is being sent");
    const arrived = await carrier.input.read();
    await (await settler(a, c))();
    expect([write.state, round.state]).toEqual(["waiting", "waiting"]);
    network.heal(b, c);
    await write.promise;
    await expect(client.sync()).rejects.toMatchObject({ code: "JCSP_MOVED" });
    client[Symbol.dispose]();
    await a.shutdown();
    await (await settler(b, c))();
    expect(round.state).toBe("waiting");
    await Promise.all([arrived.sync(), round.promise]);
  });

  test("stays resigned", async () => {
    const { a, b, c, server, client } = await rig();
    client.resign();
    const arrived = await send(client, a, b);
    await server.sync();
    arrived.enroll();
    await (await settler(b, c))();
    await Promise.all([arrived.sync(), server.sync()]);
  });

  test("comes back, still enrolled, if the receiver cannot reach the server", async () => {
    const { network, b, c, server, client, carrier } = await rig();
    const round = track(server.sync());
    network.cut(b, c);
    const write = track(carrier.output.write(client as NetBarrier));
    await expect((await carrier.input.read()).sync()).rejects.toThrow("did not arrive");
    await expect(write.promise).rejects.toMatchObject({ code: "JCSP_MOVE_FAILED" });
    expect(round.state).toBe("waiting");
    await Promise.all([client.sync(), round.promise]);
  });

  test("cannot travel while it is in use, nor can a server end", async () => {
    const { a, b, c, server, client } = await rig();
    await expect(send(server, c, b)).rejects.toThrow("send its location");
    const waiting = client.sync();
    await expect(send(client, a, b)).rejects.toThrow("has a process waiting");
    await Promise.all([server.sync(), waiting]);
  });

  test("never lets a round end without it, under many schedules", async ({ signal }) => {
    async function scenario() {
      const network = new MemoryNetwork();
      const nodes = upTo(3).map(() => new Node());
      for (const node of nodes) await node.init(network.address());
      for (const a of nodes) for (const b of nodes) network.delay(a, b, Math.floor(Math.random() * 4));
      const server = kind.server(nodes[0]);
      let client = await kind.client(server.getLocation(), nodes[1]);
      const writes: Promise<void>[] = [];
      let begun = 0;
      await par(
        async function stayer() {
          for (const round of upTo(3)) {
            await server.sync();
            assert(begun > round, "released early");
          }
        },
        async function traveller() {
          for (const hop of upTo(6)) {
            const { input, output } = await connect(nodes[(hop + 1) % 3], nodes[(hop + 2) % 3]);
            writes.push(output.write(client));
            client = (await input.read()) as NetBarrier;
            if (hop % 2 === 0) continue;
            await new CSTimer().sleep(Math.floor(Math.random() * 2) * 20);
            begun++;
            await client.sync();
          }
          await Promise.all(writes);
        },
      );
      await Promise.all(nodes.map((node) => node.shutdown()));
    }
    await explore(scenario, { runs: Number(process.env.JCSP_MOBILE_RUNS ?? 15), seed: 1, signal });
  });
});

test("an alting end with two front-ends stays where it is", async () => {
  const [a, b] = (await memoryNodes(2)).nodes;
  const client = await KINDS.NetAltingBarrier.client(KINDS.NetAltingBarrier.server(b).getLocation(), a);
  await expect(send(client.expand(), a, b)).rejects.toThrow("sole front-end");
});
