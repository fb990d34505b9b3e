import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { inspect } from "node:util";
import { NodeInitFailedException } from "@jcsp/net";
import { ConfigurationException, XMLNodeFactory } from "@jcsp/net/config";
import { TCPIPProtocolID } from "@jcsp/net/tcpip";
import { expect, test } from "vitest";
import { config, fileWith, listening, type Recorder, startFrom, TCP } from "./support.js";

const V1 = readFileSync(new URL("../fixtures/config-v1.xml", import.meta.url), "utf8");
const declaring = (encoding: string) => V1.replace("UTF-8", encoding);
const undeclared = V1.replace(/<\?xml.*/, "");
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const pairs = (specifications) => specifications.map(({ name, value }) => [name, value]);

test.each([
  ["as committed", V1],
  ["without a version", V1.replace(' version="1"', "")],
  ["with a byte order mark", `\ufeff${declaring("ISO-8859-1")}`],
  ["in UTF-16LE", utf16(`\ufeff${V1}`)],
  ["in UTF-16BE", utf16(`\ufeff${declaring("UTF-16")}`).swap16()],
  ["in UTF-16LE without a mark", utf16(undeclared)],
  ["in UTF-16BE without a mark", utf16(V1).swap16()],
  ["in UTF-8 that claims to be UTF-16", declaring("utf-16")],
  ["in Latin-1", Buffer.from(declaring("ISO-8859-1"), "latin1")],
  ["with CRLF and an end-of-file mark", `${V1.replaceAll("\n", "\r\n")}\x1a`],
  ["with CR", V1.replaceAll("\n", "\r")],
  ["with spaces before its declaration", `  ${V1}`],
  ["with true for TRUE", V1.replace(/"(TRUE|FALSE|CANBE)"/g, (word) => word.toLowerCase())],
  ["with single quotes and spaces", V1.replace(/="([^"]*)"/g, " = '$1'").replace("'8192'", "' 8192 '")],
  ["with comments", V1.replaceAll("/>", "/><!-- a > b 😀 -->")],
  ["with a namespace", V1.replace('version="1"', 'xmlns="urn:example"')],
  ["with declarations in its DOCTYPE", V1.replace('.dtd"', '.dtd" [<!ELEMENT SETTINGS ANY>]')],
])("version 1 reads the same %s", async (_, contents) => {
  const { node, services, protocols, warnings } = await startFrom(fileWith(contents));
  const { settings } = services.getService("notes") as Recorder;
  const addresses = node.getNodeID().getAddresses();
  expect({
    name: node.getNodeID().getName(),
    addresses: addresses.map((each) => [
      String(each).replace(/:[1-9]\d+/, ""),
      pairs(protocols.getAddressSpecifications(each)),
    ]),
    node: pairs(node.getNodeSpecifications()),
    tcp: pairs(protocols.getProtocolSpecifications(TCPIPProtocolID.getInstance())),
    services: services.getServiceNames().map((name) => [name, services.getService(name)?.isRunning()]),
    settings: [
      settings.getSetting("greeting"),
      settings.getSetting("blank"),
      ...settings.getAddresses("peer").map(String),
    ],
    warnings: warnings.map((warning) => warning.replace(/ has no effect.*/, "")),
  }).toEqual({
    name: "Zürich",
    addresses: [
      ["tcpip\\\\127.0.0.1", [["cost", 0.25]]],
      ["ws\\\\ws://127.0.0.1/jcsp", [["WIRELESS", false]]],
    ],
    node: Object.entries({ MAXSPEED: 3200, MEMORY: 16384, cores: 8, room: "Café", spare: false }),
    tcp: Object.entries({ MAXSPEED: 1e6, WIRELESS: "CANBE", RELIABLE: true, "CONNECTION-ORIENTED": true }),
    services: Object.entries({ notes: true, later: false }),
    settings: ["déjà vu & more", "", "tcpip\\\\first-host.test:4001", "tcpip\\\\[::1]:4002"],
    warnings: [
      '8: the setting "colour"',
      '18: the service "classes"',
      '21: the plugin "UIFactory"',
      "44: unique",
      '58: the profile "quick"',
      '69: the profile "large"',
    ],
  });
});

test("an encoding that has to be guessed, or looks wrong, draws a warning", async () => {
  const guessed = await startFrom(fileWith(Buffer.from(undeclared.replace("Zürich", "Zürich \x80"), "latin1")));
  expect(guessed.node.getNodeID().getName()).toBe("Zürich €");
  expect(guessed.warnings[0]).toMatch(/^6: this is not UTF-8, so the file is read as Latin-1/);
  expect((await startFrom(fileWith(declaring("latin1")))).warnings[0]).toMatch(/^1: it looks like UTF-8/);
});

const service = (attributes: string, inside = "") => `<SERVICES><SERVICE ${attributes}>${inside}</SERVICE></SERVICES>`;
const setting = (name: string, value: string) => `<SETTINGS><SETTING name="${name}" value="${value}"/></SETTINGS>`;
const protocol = (idclass: string, name: string, value: string) =>
  `<PROTOCOLS><PROTOCOL id="P" idclass="${idclass}"><PROTOCOL_SETTINGS>
  <PROTOCOL_SETTING name="${name}" value="${value}"/></PROTOCOL_SETTINGS></PROTOCOL></PROTOCOLS>`;

test.each<[string, string | Buffer, number | undefined]>([
  ["the file is empty", " \n", 1],
  ["must be <JCSP-CONFIG>, not <html>", "\n<html/>", 2],
  ["version 2 of the format, and this release reads 1", '<JCSP-CONFIG version="2"><NEW/></JCSP-CONFIG>', 1],
  ["Missing end tag for element SETTINGS", config("<!-- 😀😀😀 -->", "<SETTINGS>"), 4],
  ["Unclosed start tag", config('<PLUGINS><PLUGIN name="a" \x18\0assname="b"/></PLUGINS>'), 2],
  ["cannot hold <Services>: it can hold SETTINGS, SERVICES", config("", "<Services/>"), 3],
  ["cannot hold <constructor>", config("<constructor/>"), 2],
  ["cannot hold text", config("<SETTINGS>", "", "hunter2</SETTINGS>"), 4],
  ["Unterminated reference", config(setting("password", "hunter2 & co")), 2],
  ["<SERVICE> needs the attribute class", config(service('name="a"')), 2],
  ["the name of <SERVICE> is empty", config(service('name="" class="CNS"')), 2],
  ['must be TRUE or FALSE, not "yes"', config(service('name="a" class="Recorder" run="yes"')), 2],
  ['the name "a" already, on line 2', config(setting("a", "1"), setting("a", "2")), 3],
  ['the id "T" already, on line 2', config(TCP, TCP), 3],
  ['a whole number, in digits alone, not "30.000"', config(setting("heartbeatTimeout", "30.000")), 2],
  ["more than 0 ms", config(setting("heartbeatTimeout", "0")), 2],
  ['not "1,5"', config('<NODE_SPECS><OTHERSPEC name="a" type="dec" value="1,5"/></NODE_SPECS>'), 2],
  ['no <PROTOCOL> has the id "t"; the file has T', config(listening().replace('protocolid="T"', 'protocolid="t"')), 2],
  ["is not HOST:PORT", config(listening("localhost:70000")), 2],
  ['"7890" has no host', config(listening("7890")), 2],
  ["com.example.Audit is unknown here", config(service('name="a" class="com.example.Audit"')), 2],
  ["there is no module at", config(service('name="a" class="./absent.js#A"')), 2],
  ["@jcsp/absent is not installed", config(service('name="a" class="@jcsp/absent#A"')), 2],
  ["Recorder is not a ProtocolID", config(protocol("Recorder", "a", "b")), 2],
  ['no setting "requestCrt"', config(protocol("TLSProtocolID", "requestCrt", "TRUE")), 3],
  ['no setting "certFile"', config(protocol("TCPIPProtocolID", "certFile", "a.pem")), 3],
  ["keyFile names cannot be read: there is no such file", config(protocol("TLSProtocolID", "keyFile", "hunter2")), 3],
  ["passphraseVariable names is not set", config(protocol("TLSProtocolID", "passphraseVariable", "hunter2")), 3],
  ["bufferSize must be a whole number of at least 1", config(protocol("TCPIPProtocolID", "bufferSize", "0")), 2],
  ['the encoding "klingon" is unknown', declaring("klingon"), 1],
  ["not valid utf-8", Buffer.from(`\xef\xbb\xbf${V1}`, "latin1"), 6],
  ["nested too deeply", "<a>".repeat(100_000), undefined],
  ["at most 1 MiB", " ".repeat(2 ** 20 + 1), undefined],
])("an error names file, line and cause: %s", async (cause, contents, line) => {
  const file = fileWith(contents);
  const error = await startFrom(file).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigurationException);
  expect(error).toBeInstanceOf(NodeInitFailedException);
  expect(error).toMatchObject({ code: "JCSP_CONFIG", file, line, message: expect.stringContaining(cause) });
  expect(error.message.startsWith(line ? `${file}:${line}: ` : `${file}: `)).toBe(true);
  expect(inspect(error)).not.toContain("hunter2");
});

test("no DTD or external entity is read", async () => {
  const others = { "outside.txt": "leaked", "outside.dtd": '<!ENTITY e "leaked">' };
  for (const doctype of ['[<!ENTITY e SYSTEM "outside.txt">]', 'SYSTEM "outside.dtd"', '[<!ENTITY e "inner">]']) {
    const file = fileWith(`<!DOCTYPE JCSP-CONFIG ${doctype}>\n${config(setting("name", "&e;"))}`, others);
    await expect(startFrom(file)).rejects.toThrow(/:3: .*&e; \(entities in a DOCTYPE are never read\)/);
  }
});

test("unknown attributes, and TCP settings of Java's, draw warnings", async () => {
  const xml = config(service('name="a" class="Recorder" Run="FALSE"'), protocol("TCPIPProtocolID", "Timeout", "1"));
  expect((await startFrom(fileWith(xml))).warnings).toEqual([
    "2: the attribute Run of <SERVICE> has no effect",
    expect.stringMatching(/^4: the tcpip protocol has no setting "Timeout".*no effect$/),
  ]);
});

test("what is not a file is refused by name", async () => {
  const file = fileWith("");
  await expect(startFrom(`${file}x`)).rejects.toThrow("node.xmlx: cannot be read: there is no such file");
  await expect(startFrom(dirname(file))).rejects.toThrow("it is a folder");
  for (const other of ["", "http://localhost/a.xml", new URL("data:,"), undefined]) {
    expect(() => new XMLNodeFactory(other as never)).toThrow("takes a path or a file: URL");
  }
  for (const options of [{ modules: {} }, { classes: [] }, { onWarning: true }]) {
    expect(() => new XMLNodeFactory(file, options as never)).toThrow(TypeError);
  }
});
