import { CSTimer } from "@jcsp/lang";
import { LinkFactory, NetChannel, type Node } from "@jcsp/net";
import { expect, test } from "vitest";
import { connect, pass } from "../support/nodes.js";
import { settler, type Transport } from "../support/transport.js";

// These reach below the link, so that they work the same on every transport.
const inner = (node: Node) => node.getLinks()[0] as unknown as { stream: { destroy(): void }; receive: unknown };
const breakStream = (node: Node) => inner(node).stream.destroy();
export const deafen = (node: Node) => (inner(node).receive = () => {});

export function faultSuite(transport: Transport) {
  async function linked(options = {}, inputOptions = {}) {
    const start = transport.network();
    const [writer, reader] = [await start(options), await start(options)];
    const settle = await settler(writer, reader);
    return { writer, reader, settle, ...(await connect(writer, reader, inputOptions)) };
  }

  test("a broken connection fails the waiting write as unknown, and later ones as not delivered", async () => {
    const { writer, reader, output, settle } = await linked();
    const lost = writer.getLinkLostEventChannel();
    const write = output.write(1);
    await settle();
    breakStream(reader);
    await expect(write).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "unknown" });
    await expect(output.write(2)).rejects.toMatchObject({ code: "JCSP_LINK_LOST", delivery: "no" });
    expect((await lost.read()).equals(reader.getNodeID())).toBe(true);
    expect(writer.linkExists(reader.getNodeID())).toBe(false);
  });

  test("writers queued behind the one in flight know that they were not delivered", async () => {
    const { writer, reader, input, settle } = await linked();
    const shared = await NetChannel.any2net(input.getLocation(), { node: writer });
    const writes = Promise.allSettled([shared.write(1), shared.write(2)]);
    await settle();
    await reader.shutdown();
    const outcomes = (await writes).map((outcome) => (outcome as PromiseRejectedResult).reason.delivery);
    expect(outcomes[1]).toBe("no");
    expect(outcomes[0]).toMatch(/no|unknown/);
  });

  test("a silent peer is given up after heartbeatTimeout, even by an aborted write", async () => {
    const { writer, output } = await linked({ heartbeatTimeout: 500 });
    deafen(writer);
    const controller = new AbortController();
    const write = output.write(1, controller);
    controller.abort();
    await expect(write).rejects.toMatchObject({
      delivery: "unknown",
      message: expect.stringContaining("heartbeatTimeout"),
    });
  });

  test("an idle link outlasts the heartbeat time-out, whichever side has the shorter one", async () => {
    const start = transport.network();
    const channel = await connect(await start({ heartbeatTimeout: 300 }), await start());
    await new CSTimer().sleep(700);
    expect(await pass(channel, "alive")).toBe("alive");
  });

  test("a node that was itself stalled does not blame its peer", async () => {
    const channel = await linked({ heartbeatTimeout: 300 });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
    await new CSTimer().sleep(50);
    expect(await pass(channel, "alive")).toBe("alive");
  });

  test("buffered values outlive their link, and the writer's flush says that it cannot know", async () => {
    const { writer, reader, input, output, settle } = await linked({}, { buffer: 3 });
    for (const value of [1, 2, 3]) await output.write(value);
    const flush = output.flush();
    await settle();
    reader.getLinks()[0].close();
    await expect(flush).rejects.toMatchObject({ delivery: "unknown" });
    expect([await input.read(), await input.read(), await input.read()]).toEqual([1, 2, 3]);
    expect(writer.getLinks()).toEqual([]);
  });

  test("a new link can be made after a loss, and a failed write is not read later", async () => {
    const { writer, reader, input, output, settle } = await linked();
    const write = output.write("old");
    await settle();
    const lost = reader.getLinkLostEventChannel();
    writer.getLinks()[0].close("testing");
    await expect(write).rejects.toThrow("testing");
    await lost.read();
    await LinkFactory.getLink(reader.getNodeID(), { node: writer });
    const again = await NetChannel.one2net(input.getLocation(), { node: writer });
    expect(await pass({ input, output: again }, "new")).toBe("new");
  });

  test("shutdown fails the node's own waiting reads and writes", async () => {
    const { writer, output, settle } = await linked();
    const waiting = Promise.allSettled([output.write(1), NetChannel.net2one({ node: writer }).read()]);
    await settle();
    await writer.shutdown();
    expect((await waiting).map((outcome) => (outcome as PromiseRejectedResult).reason.code)).toEqual([
      "JCSP_SHUTDOWN",
      "JCSP_SHUTDOWN",
    ]);
  });
}
