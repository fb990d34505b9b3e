import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { LinkFactory, Node } from "@jcsp/net";
import { XMLNodeFactory } from "@jcsp/net/config";
import { MemoryNetwork } from "@jcsp/net/memory";
import { makeCertificates } from "tooling/certificates";
import { systemTool } from "tooling/system-tools";
import { expect, test } from "vitest";
import { addressOf, connect, pass, startNode } from "../support/nodes.js";
import { config, fileWith, listening, Recorder, startFrom } from "./support.js";

const openssl = systemTool("openssl", "TLS from a configuration file");
const services = (classes: Record<string, string>) =>
  `<SERVICES>${Object.entries(classes)
    .map(([name, each]) => `\n<SERVICE name="${name}" class="${each}"/>`)
    .join("")}</SERVICES>`;

class Guard extends Recorder {
  async authenticateLink() {
    return "anyone";
  }
}

test.each([
  "org.jcsp.net.tcpip.TCPIPProtocolID",
  "jcsp.net2.tcpip.TCPIPProtocolID",
  "jcsp.net.TCPIPv4.TCPIPv4ProtocolID",
])("a node with %s carries messages, and draws no warning", async (name) => {
  const { node, warnings } = await startFrom(fileWith(config(listening().replace(/jcsp[\w.]+/, name))));
  expect([await pass(await connect(await startNode(), node), 1), warnings]).toEqual([1, []]);
});

test("the file's settings take effect, unless init is given others; with no address the node only dials", async () => {
  const file = fileWith(config('<SETTINGS><SETTING name="maxMessageBytes" value="100"/></SETTINGS>'));
  const send = async (options: object) =>
    pass(await connect((await startFrom(file, {}, options)).node, await startNode()), "x".repeat(200));
  expect(await send({ maxMessageBytes: 1000 })).toHaveLength(200);
  const { node } = await startFrom(file, {}, { maxMessageBytes: undefined });
  await expect((await connect(node, await startNode())).output.write("x".repeat(200))).rejects.toThrow(
    "maxMessageBytes",
  );
  expect(addressOf(node).getAddress()).toBe("not.listening:0");
});

test("describe tells of exposure and security without listening, and init uses the file as it was then", async () => {
  const summarise = (...lines: string[]) =>
    new XMLNodeFactory(fileWith(config(...lines)), { classes: { Guard } }).describe();
  expect(await summarise(listening("0.0.0.0:1"), services({ Security: "Guard" }))).toMatchObject({
    exposed: true,
    secure: false,
  });
  expect(await summarise(listening("localhost"), services({ security: "Guard" }))).toMatchObject({
    exposed: false,
    secure: true,
  });

  const file = fileWith("not yet");
  const factory = new XMLNodeFactory(pathToFileURL(file));
  await expect(factory.describe()).rejects.toThrow("not well-formed");
  writeFileSync(file, config(listening()));
  expect((await factory.describe()).addresses.map(String)).toEqual(["tcpip\\\\127.0.0.1:0"]);
  writeFileSync(file, "changed");
  await using node = new Node();
  await node.init(factory);
  expect(addressOf(node).getPort()).toBeGreaterThan(0);
});

test("services load from modules and packages beside the file", async () => {
  const body = (word: string) =>
    `{ init() { return true } start() { return true } stop() { return true } isRunning() { return true } getUserObject() { return "${word}" } }`;
  const others = {
    "my services/#1.mjs": `export class Named ${body("named")}\nexport default class ${body("default")}`,
    "node_modules/audit/package.json": '{ "type": "module", "exports": { ".": { "import": "./main.js" } } }',
    "node_modules/audit/main.js": `export class Audit ${body("package")}`,
    "broken.mjs": 'throw new Error("out of order")',
  };
  const start = (classes) => startFrom(fileWith(config(services(classes)), others));
  const { node } = await start({
    a: "./my services/#1.mjs#Named",
    b: ".\\my services\\#1.mjs#default",
    c: "audit#Audit",
  });
  expect(["a", "b", "c"].map((name) => node.getServiceUserObject(name))).toEqual(["named", "default", "package"]);
  await expect(start({ a: "audit#Other" })).rejects.toThrow(':3: audit has no export "Other"; it has Audit');
  await expect(start({ a: "./broken.mjs" })).rejects.toThrow(":3: cannot load ./broken.mjs: out of order");
});

test("a protocol of the user's own can be named", async () => {
  const network = new MemoryNetwork();
  const xml = config(listening("home").replace(/jcsp[\w.]+/, "com.example.Wire"));
  const { node } = await startFrom(fileWith(xml), { "com.example.Wire": network });
  const link = await LinkFactory.getLink(network.address("home"), { node: await startNode({}, network.address()) });
  expect(link.getRemoteNodeID().equals(node.getNodeID())).toBe(true);
});

const FAILING = {
  Refusing: class extends Guard {
    override init = () => false;
  },
  Throwing: class extends Guard {
    override start = () => {
      throw new Error("no power");
    };
  },
};

test("security starts first, the others in order, and one that fails only draws a warning", async () => {
  const xml = config(services({ a: "Recorder", b: "Refusing", c: "Throwing", d: "Recorder", security: "Guard" }));
  const { services: manager, warnings } = await startFrom(fileWith(xml), { Guard, ...FAILING });
  const running = manager.getServiceNames().filter((name) => manager.getService(name)?.isRunning());
  expect(running).toEqual(["security", "a", "d"]);
  expect(warnings).toEqual([
    expect.stringContaining('4: the authority "b" has no effect on links'),
    expect.stringContaining('5: the authority "c" has no effect on links'),
    '4: the service "b" did not start: its init did not return true',
    '5: the service "c" did not start: no power',
  ]);
});

test.each([
  ["Refusing", "its init did not return true"],
  ["Throwing", "no power"],
  ["Recorder", "its class has no method authenticateLink"],
])("a security service that is %s fails init, and nothing is left listening", async (name, cause) => {
  const free = await startNode();
  const address = addressOf(free);
  await free.shutdown();
  const file = fileWith(config(listening(address.getAddress()), services({ security: name })));
  await expect(startFrom(file, FAILING)).rejects.toThrow(`:4: the service "security" did not start: ${cause}`);
  await startNode({}, address);
});

test("what init and the file cannot both decide is refused, as is a port in use", async () => {
  const file = fileWith(config(listening(addressOf(await startNode()).getAddress()), services({ security: "Guard" })));
  await expect(startFrom(file, { Guard }, { security: new Guard() })).rejects.toThrow("cannot be given security too");
  await expect(startFrom(file, { Guard }, { settings: {} })).rejects.toThrow("cannot be given settings too");
  await expect(startFrom(file, { Guard })).rejects.toThrow(/:2: cannot listen on .* already in use/);
});

test("by default a warning is the process's", async () => {
  const warned = once(process, "warning");
  await using node = new Node();
  await node.init(new XMLNodeFactory(fileWith('<JCSP-CONFIG colour="red"/>')));
  expect((await warned)[0]).toMatchObject({ code: "JCSP_CONFIG", message: expect.stringContaining("node.xml:1: ") });
});

test.skipIf(!openssl).each([
  ["TLSProtocolID", "127.0.0.1"],
  ["WebSocketProtocolID", "wss://127.0.0.1:0"],
])("%s takes its certificates from files beside the configuration", async (idclass, address) => {
  const [pems] = makeCertificates(openssl);
  const settings = Object.entries({ certFile: "cert", keyFile: "key", caFile: "ca", requestCert: "TRUE" });
  const start = (count: number) => {
    const lines = settings.slice(-count).map(([name, value]) => `<PROTOCOL_SETTING name="${name}" value="${value}"/>`);
    const protocol = `<PROTOCOL id="S" idclass="${idclass}"><PROTOCOL_SETTINGS>${lines.join("")}</PROTOCOL_SETTINGS></PROTOCOL>`;
    const listener = count === 4 ? `<ADDRESSES><ADDRESS protocolid="S" value="${address}"/></ADDRESSES>` : "";
    return startFrom(fileWith(config(`<PROTOCOLS>${protocol}</PROTOCOLS>`, listener), pems));
  };
  const [server, member, withoutCertificate] = [await start(4), await start(4), await start(2)];
  expect(await pass(await connect(member.node, server.node), 1)).toBe(1);
  await expect(connect(withoutCertificate.node, server.node)).rejects.toMatchObject({ name: "JCSPNetworkException" });
});
