import { NetChannel } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { settleLocally, track } from "tooling/suites/calls";
import { describe, expect, test } from "vitest";
import { transportSuites } from "./suites/index.js";
import { connect, startNode } from "./support/nodes.js";
import { memory } from "./support/transport.js";

transportSuites(memory);

describe("injected faults", () => {
  async function pair() {
    const network = new MemoryNetwork();
    const [a, b] = [await startNode({}, network.address("a")), await startNode({}, network.address("b"))];
    return { network, a, b, ...(await connect(a, b)) };
  }

  test("a cut fails the write and refuses dials until it is healed", async () => {
    const { network, a, b, input, output } = await pair();
    const write = output.write(1);
    network.cut(a, b);
    await expect(write).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "unknown" });
    await expect(NetChannel.one2net(input.getLocation(), { node: a })).rejects.toThrow("cut");
    network.heal("a", "b");
    const again = await NetChannel.one2net(input.getLocation(), { node: a });
    expect((await Promise.all([input.read(), again.write(2)]))[0]).toBe(2);
  });

  test("a stall holds bytes back and loses none", async () => {
    const { network, a, b, input, output } = await pair();
    network.stall(a, b);
    const [read, write] = [track(input.read()), output.write(1)];
    await settleLocally();
    expect(read.state).toBe("waiting");
    network.heal(a, b);
    await write;
    expect(await read.promise).toBe(1);
  });

  test("a delay applies each way", async () => {
    const { network, a, b, input, output } = await pair();
    network.delay(a, b, 30);
    const start = performance.now();
    await Promise.all([input.read(), output.write(1)]);
    expect(performance.now() - start).toBeGreaterThan(55);
  });

  test("an address can be taken only once", async () => {
    const { network } = await pair();
    await expect(startNode({}, network.address("a"))).rejects.toThrow("already in use");
  });
});
