import { NetChannel, type Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { startProgram } from "tooling/programs";
import { startRelay } from "tooling/relay";
import { describe, expect, onTestFinished, test } from "vitest";
import { startNode } from "./support/nodes.js";

const program = (name: string, ...args: string[]) =>
  startProgram(new URL(`programs/${name}.js`, import.meta.url), args);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

describe("a reader in another OS process, behind a relay", () => {
  async function rig(relayOptions = {}) {
    const reader = program("reader");
    const relay = await startRelay(Number(await reader.nextLine()), relayOptions);
    onTestFinished(() => relay.close());
    const node = await startNode({ heartbeatTimeout: 1500 });
    const open = (from: Node = node) =>
      NetChannel.one2net(new TCPIPNodeAddress("127.0.0.1", relay.port), 5, { node: from });
    async function received() {
      reader.child.kill("SIGKILL");
      return (await reader.exited).lines.slice(1).map((line) => JSON.parse(line));
    }
    return { reader, relay, open, received };
  }

  /** Writes 0, 1, 2… until a write fails, bringing on the fault in the middle of the fiftieth. */
  async function writeUntilFailure(output, fault: () => void) {
    for (let acknowledged = 0; acknowledged < 100_000; acknowledged++) {
      const write = output.write(acknowledged);
      if (acknowledged === 50) setImmediate(fault);
      try {
        await write;
      } catch (error) {
        return { acknowledged, error: error as { code: string; delivery: string; message: string } };
      }
    }
    throw new Error("the fault went unnoticed");
  }

  test.each([
    ["kill", ({ reader }) => reader.child.kill("SIGKILL"), /closed|ECONNRESET|EPIPE/],
    ["freeze", ({ reader }) => reader.child.kill("SIGSTOP"), /heartbeatTimeout/],
    ["reset", ({ relay }) => relay.reset(), /closed|ECONNRESET|EPIPE/],
    ["silent cut", ({ relay }) => relay.silence(), /heartbeatTimeout/],
  ])("%s: no hang, no acknowledged write lost, none doubled", async (_, fault, cause) => {
    const parts = await rig();
    const { acknowledged, error } = await writeUntilFailure(await parts.open(), () => fault(parts));
    expect(error).toMatchObject({ code: "JCSP_LINK_LOST", message: expect.stringMatching(cause) });
    const received = await parts.received();
    const mayHaveLast = error.delivery === "unknown" && received.length > acknowledged;
    expect(received).toEqual(upTo(acknowledged + Number(mayHaveLast)));
  });

  test("after a reset the writer links again and carries on in order", async () => {
    const { relay, open, received } = await rig();
    const { acknowledged } = await writeUntilFailure(await open(), () => relay.reset());
    await (await open()).write("after");
    const values = await received();
    expect(values.pop()).toBe("after");
    expect(values.slice(0, acknowledged)).toEqual(upTo(acknowledged));
    expect(values).toEqual(upTo(values.length));
  });

  test("byte-by-byte delivery changes nothing", async () => {
    const { open, received } = await rig({ byteByByte: true });
    const output = await open(await startNode());
    const values = [0, "", { text: "é€😀".repeat(20) }, upTo(100)];
    for (const value of values) await output.write(value);
    expect(await received()).toEqual(values);
  });
});

test("two OS processes that dial each other at once end with one link", async () => {
  const both = [program("mutual"), program("mutual")];
  const ports = await Promise.all(both.map((each) => each.nextLine()));
  both.forEach(({ child }, i) => child.stdin.write(`${ports[1 - i]}\n`));
  expect(await Promise.all(both.map((each) => each.nextLine()))).toEqual([`${ports[1]} 1`, `${ports[0]} 1`]);
});

describe("a finished script ends by itself", () => {
  async function finishing(task: string, options = {}) {
    const node = await startNode();
    const input = NetChannel.net2one<never>({ node, ...options });
    return { node, input, exited: program("finish", task, input.getLocation().toString()).exited };
  }

  test.each(["read", "read and exit"])("it waits for a message, and acknowledges it (%s)", async (task) => {
    const { node, input, exited } = await finishing(task);
    const reply = await NetChannel.one2net(await input.read(), { node });
    await reply.write("last");
    expect(await exited).toMatchObject({ code: 0, stderr: "" });
  });

  test("an aborted read holds it no longer", async () => {
    expect(await (await finishing("give up")).exited).toMatchObject({ code: 0, stderr: "" });
  });

  test("everything that it wrote into a buffer arrives", async () => {
    const { input, exited } = await finishing("fill", { buffer: 200 });
    const received: number[] = [];
    for await (const { i } of input) received.push(i);
    expect(received).toEqual(upTo(200));
    expect(await exited).toMatchObject({ code: 0, stderr: "" });
  });
});
