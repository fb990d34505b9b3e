import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Channel } from "@jcsp/lang";
import { NetChannel, NetChannelLocation, type Node } from "@jcsp/net";
import { CodeLoadingChannelFilter, MobileChannelInput, MobileChannelOutput } from "@jcsp/net/mobile";
import { spawnNode } from "@jcsp/net/worker";
import { startProgram } from "tooling/programs";
import { describe, expect, test } from "vitest";
import { connect, pass, startNode } from "../support/nodes.js";
import { frame, RawPeer } from "../support/raw-peer.js";
import { project } from "./code-support.js";
import { memoryNodes, send } from "./support.js";

const { FilterRX, FilterTX } = CodeLoadingChannelFilter;
const OPEN = { allowUnauthenticated: true };
const codeChannel = (from: Node, to: Node, options = {}) =>
  connect(from, to, { filter: new FilterRX(options) }, { filter: new FilterTX() });
const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");

/** Runs each process that it receives, and then sends it on to wherever it says. */
const HOST = `
  import { Parallel } from "@jcsp/lang";
  import { NetChannel, Node } from "@jcsp/net";
  import { CodeLoadingChannelFilter as Code } from "@jcsp/net/mobile";
  await Node.getInstance().init();
  const input = NetChannel.net2one({ filter: new Code.FilterRX({ allowUnauthenticated: true }) });
  console.log(String(input.getLocation()));
  for await (const agent of input) {
    await new Parallel([agent]).run();
    const next = agent.route.shift();
    if (next) await (await NetChannel.one2net(next, { filter: new Code.FilterTX() })).write(agent);
  }`;

async function startHost(files = {}) {
  const home = project({ "host.js": HOST, "tmp/.keep": "", ...files });
  const program = startProgram(home.path("host.js"), [], { cwd: home.folder, env: { TMPDIR: home.path("tmp") } });
  return { home, program, location: NetChannelLocation.parse(await program.nextLine()) };
}

const AGENT = {
  "agent.js": `
    // import nothing from "./in-a-comment.js";
    import { Channel, par } from "@jcsp/lang";
    import flavour from "flavour";
    import { isEven } from './parity/even.js';
    import { Visit } from "./visit.js";
    const decoy = 'import "./in-a-string.js"';
    globalThis.loads = (globalThis.loads ?? 0) + 1;
    class Agent {
      visits = [];
      constructor(route, report) { Object.assign(this, { route, report }); }
      async run() {
        const { word } = await import("./lazy.js");
        const inner = Channel.one2one();
        await par(() => inner.out().write(isEven(10)), async () => (this.even = await inner.in().read()));
        this.visits.push(new Visit(process.cwd()));
        const allVisits = this.visits.every((visit) => visit instanceof Visit);
        await this.report.write({ cwd: process.cwd(), even: this.even, word, flavour, allVisits, loads });
      }
    }
    export { Agent as Traveller };`,
  "parity/even.js": 'import { isOdd } from "./odd.js"; export const isEven = (n) => n === 0 || isOdd(n - 1);',
  "parity/odd.js": 'import { isEven } from "../parity/even.js"; export const isOdd = (n) => n > 0 && isEven(n - 1);',
  "visit.js": "export class Visit { constructor(where) { this.where = where; } }",
  "lazy.js": `export const word = "lazy"; // ${"é".repeat(100_000)}`,
};
const flavour = (name: string) => ({
  "node_modules/flavour/package.json": '{ "type": "module", "exports": { "import": "./index.js" } }',
  "node_modules/flavour/index.js": `export default "${name}";`,
});

describe("between OS processes", () => {
  test("a process runs in two other folders that never had its source, and comes home", async () => {
    const [first, second] = await Promise.all([startHost(flavour("first")), startHost(flavour("second"))]);
    const origin = project({ ...AGENT, ...flavour("origin") });
    const { Traveller } = origin.load("agent.js");
    const node = await startNode();
    const reports = NetChannel.net2one({ node });
    const home = NetChannel.net2one<{ visits: { where: string }[] }>({ node, filter: new FilterRX(OPEN) });
    const out = await NetChannel.one2net(first.location, { node, filter: new FilterTX() });

    for (const trip of [1, 2]) {
      const report = new MobileChannelOutput(reports.getLocation(), { node });
      await out.write(new Traveller([second.location, home.getLocation()], report));
      // The second host has the code from the first, and the second trip reads no source at all.
      if (trip === 1) for (const name of Object.keys(AGENT)) writeFileSync(origin.path(name), "");
      const common = { even: true, word: "lazy", allVisits: true, loads: 1 };
      expect(await reports.read()).toEqual({ ...common, cwd: first.home.folder, flavour: "first" });
      expect(await reports.read()).toEqual({ ...common, cwd: second.home.folder, flavour: "second" });
      const returned = await home.read();
      expect(returned).toBeInstanceOf(Traveller);
      expect(returned.visits.map(({ where }) => where)).toEqual([first.home.folder, second.home.folder]);
    }
    out.close();
    expect(await first.program.exited).toMatchObject({ code: 0, stderr: "" });
    expect(readdirSync(first.home.path("tmp"))).toEqual([".keep"]);
  });

  test("code that cannot be loaded fails its write with the reason, and the channel goes on", async () => {
    const { location, program } = await startHost();
    const origin = project({
      ...flavour("origin"),
      "needy.js": 'import "flavour"; export class Job {}',
      "fussy.js": 'if (!process.argv[1].endsWith("host.js")); else throw new Error("not here"); export class Job {}',
      "hidden.js": "class Job {} export const make = () => new Job();",
      "good.js": "export default class { route = []; run() { console.log('ran'); } }",
    });
    const out = await NetChannel.one2net(location, { node: await startNode(), filter: new FilterTX() });
    const refusal = (text: string) => ({
      code: "JCSP_CODE_LOADING",
      delivery: "no",
      message: expect.stringContaining(text),
    });
    const job = (name: string) => new (origin.load(name).Job)();
    await expect(out.write(job("needy.js"))).rejects.toMatchObject(refusal('imports "flavour", which the receiver'));
    await expect(out.write(job("fussy.js"))).rejects.toMatchObject(refusal("not here"));
    await expect(out.write(origin.load("hidden.js").make())).rejects.toMatchObject(refusal("exports the class Job"));
    await out.write(new (origin.load("good.js").default)());
    expect(await program.nextLine()).toBe("ran");
  });

  test("a script may end after a buffered write, before its message is decoded", async () => {
    const node = await startNode();
    const input = NetChannel.net2one<{ answer(): number }>({ node, buffer: 2, filter: new FilterRX(OPEN) });
    const sender = project({
      "job.js":
        'import data from "./data.json" with { type: "json" }; export class Job { answer() { return data.answer; } }',
      "data.json": '{ "answer": 42 }',
      "main.js": `
        import { NetChannel, NetChannelLocation, Node } from "@jcsp/net";
        import { CodeLoadingChannelFilter as Code } from "@jcsp/net/mobile";
        import { Job } from "./job.js";
        export class Local {}
        await Node.getInstance().init();
        const out = await NetChannel.one2net(NetChannelLocation.parse(process.argv[2]), { filter: new Code.FilterTX() });
        await out.write(new Local()).catch((error) => console.log(error.message));
        await out.write("in front");
        await out.write(new Job());`,
    });
    const { code, lines } = await startProgram(sender.path("main.js"), [String(input.getLocation())]).exited;
    expect([code, lines]).toEqual([0, [expect.stringContaining("main.js, which is the main script")]]);
    expect(await input.read()).toBe("in front");
    expect((await input.read()).answer()).toBe(42);
  });
});

test("a worker runs code from its parent without any opt-out", async () => {
  const files = project({
    "job.js": 'import { isMainThread } from "node:worker_threads"; export class Job { run() { return isMainThread; } }',
    "worker.js": `
      import { NetChannel } from "@jcsp/net";
      import { CodeLoadingChannelFilter as Code } from "@jcsp/net/mobile";
      import { joinParent } from "@jcsp/net/worker";
      const out = await NetChannel.one2net(await joinParent(), 5);
      const input = NetChannel.net2one({ filter: new Code.FilterRX() });
      await out.write(input.getLocation());
      await out.write((await input.read()).run());`,
  });
  const node = await startNode();
  const replies = NetChannel.numberedNet2One<NetChannelLocation>(5, { node });
  await spawnNode(pathToFileURL(files.path("worker.js")), { node });
  const out = await NetChannel.one2net(await replies.read(), { node, filter: new FilterTX() });
  await out.write(new (files.load("job.js").Job)());
  expect(await replies.read()).toBe(false);
  await new Promise((resolve) => node.getLinks()[0]?.onLost(resolve) ?? resolve(undefined));
});

describe("who may send code", () => {
  const job = () => new (project({ "job.js": "export class Job { n = 1; }" }).load("job.js").Job)();

  test("nobody, to an input that has not asked for it", async () => {
    const [a, b] = (await memoryNodes(2)).nodes;
    const channel = await connect(a, b, {}, { filter: new FilterTX() });
    await expect(channel.output.write(job())).rejects.toThrow("give the input CodeLoadingChannelFilter.FilterRX");
    expect(await pass(channel, "plain")).toBe("plain");
  });

  test("nobody, to a mobile input", async () => {
    const [node] = (await memoryNodes(1)).nodes;
    expect(() => new MobileChannelInput({ node, filter: new FilterRX() })).toThrow("cannot load code");
  });

  test("no stranger over TCP, though its plain values pass", async () => {
    const channel = await codeChannel(await startNode(), await startNode());
    await expect(channel.output.write(job())).rejects.toMatchObject({ code: "JCSP_ACCESS_DENIED", delivery: "no" });
    expect(await pass(channel, "plain")).toBe("plain");
  });

  test("an authenticated peer", async () => {
    const security = { authenticateLink: async () => "a user" };
    const channel = await codeChannel(await startNode({ security }), await startNode({ security }));
    expect(await pass(channel, job())).toEqual({ n: 1 });
  });

  test("a node in the same program, also through an output that has moved", async () => {
    const [a, b] = (await memoryNodes(2)).nodes;
    const input = NetChannel.net2one({ node: a, filter: new FilterRX() });
    const output = new MobileChannelOutput(input.getLocation(), { node: a, filter: new FilterTX() });
    const sent = job();
    expect(await pass({ input, output }, sent)).toBeInstanceOf(sent.constructor);
    expect(await pass({ input, output: await send(output, a, b) }, sent)).toBeInstanceOf(sent.constructor);
  });
});

test("what cannot travel as code is refused clearly", async () => {
  const [a, b] = (await memoryNodes(2)).nodes;
  const files = project({
    "job.js": 'import "./other.js"; export class Job {} export class Secretive { #x; get x() { return this.#x; } }',
    "other.js": "",
    "old.cjs": "exports.Old = class Old {};",
  });
  const { Job, Secretive } = files.load("job.js");
  const { output } = await codeChannel(a, b);
  await expect(output.write(Channel.one2one().in())).rejects.toThrow("is part of JCSP");
  await expect(output.write(new Secretive())).rejects.toThrow("#private");
  await expect(output.write(new (files.load("old.cjs").Old)())).rejects.toThrow("old.cjs, which is not");
  await expect(output.write(new WeakMap())).rejects.toThrow("WeakMap");
  for (const limit of ["maxModules", "maxCodeBytes"]) {
    const limited = (await codeChannel(a, b, { [limit]: 1 })).output;
    await expect(limited.write(new Job())).rejects.toMatchObject({
      code: "JCSP_LIMIT",
      message: expect.stringContaining(limit),
    });
  }
  expect(() => new FilterRX({ allowUnauthenticated: "yes" as never })).toThrow("true or false");
});

describe("on the wire", () => {
  const wire = JSON.parse(readFileSync(new URL("../fixtures/wire-mobile-v1.json", import.meta.url), "utf8")).code;

  async function receiving(options = {}) {
    const node = await startNode(options);
    const input = NetChannel.numberedNet2One<{ twice(): number }>(5, { node, filter: new FilterRX(OPEN) });
    const peer = await RawPeer.ours(node);
    const next = async () => {
      for (;;) {
        const found = await peer.readFrame();
        if (found.type !== 26) return found;
      }
    };
    peer.send(wire.send);
    expect((await next()).hex).toBe(wire.describe);
    return { input, peer, next };
  }

  test("a module that does not match its hash is not run; a version 1 node's is, and is fetched once", async () => {
    for (const attempt of ["altered", "honest", "again"]) {
      const { input, peer, next } = await receiving();
      peer.send(wire.described);
      expect((await next()).hex).toBe(wire.fetchManifest);
      peer.send(wire.manifest);
      if (attempt !== "again") expect((await next()).hex).toBe(wire.fetchModule);
      if (attempt === "altered") {
        peer.send(wire.module.replace(/.$/, "0"));
        await next();
        expect(String((await next()).payload)).toContain("does not match its hash");
      } else {
        if (attempt === "honest") peer.send(wire.module);
        expect((await next()).hex).toBe(wire.fetched);
        expect((await input.read()).twice()).toBe(42);
      }
    }
  });

  test("a sender that never answers does not block the input for good", async () => {
    const { peer, next } = await receiving({ heartbeatTimeout: 1000 });
    const alive = setInterval(() => peer.send(frame(26, 0, -1)), 50);
    const frames = await next()
      .then(next)
      .finally(() => clearInterval(alive));
    expect(String(frames.payload)).toContain("has not answered");
  });

  test("a node serves only what it has offered, to the link that it offered it to", async () => {
    const sources = { "sent.js": "export class Sent {}", "kept.js": "export class Kept {}" };
    const files = project(sources);
    const [node, other] = [await startNode({ heartbeatTimeout: Infinity }), await startNode()];
    await pass(await codeChannel(node, other, OPEN), new (files.load("kept.js").Kept)());
    const peer = await RawPeer.ours(node, { heartbeatTimeout: null });
    const ask = async (request: Uint8Array) => (peer.send(request), peer.readFrame());
    const fetch = (name: keyof typeof sources) =>
      ask(frame(178, 1, 0, JSON.stringify({ hash: sha256(sources[name]) })));
    expect([(await ask(frame(98, 1, 1))).type, (await fetch("kept.js")).type]).toEqual([180, 180]);

    const output = await NetChannel.one2net(node.getLinks()[1].getRemoteNodeID(), 5, { node, filter: new FilterTX() });
    output.write(new (files.load("sent.js").Sent)()).catch(() => {});
    await peer.readFrame();
    const reference = await ask(frame(98, 1, 1));
    expect(String((await ask(frame(178, 1, 0, reference.payload))).payload)).not.toContain(files.folder);
    expect(String((await fetch("sent.js")).payload)).toBe(sources["sent.js"]);
    expect((await fetch("kept.js")).type).toBe(180);
  });
});
