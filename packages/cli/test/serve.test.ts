import { BNS } from "@jcsp/bns";
import { CNS } from "@jcsp/cns";
import { Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { expect, onTestFinished, test } from "vitest";
import { failsWith, jcsp, pipeLine, serve, temporaryFile } from "./jcsp.js";

async function client(server) {
  const node = new Node();
  onTestFinished(() => node.shutdown());
  await node.init(new TCPIPNodeAddress("127.0.0.1", 0));
  await CNS.initialise(server, { node });
  return node;
}

test("names lists channels, barriers and leases, also those made over WebSocket", async () => {
  const server = await serve(["--ws", "0"]);
  expect((await jcsp(["names", ...server.at]).exited).lines).toEqual(["No names are registered."]);
  const node = await client(new WebSocketNodeAddress(server.places[1]));
  const input = await CNS.net2one("a\u001b[2J", { node });
  await BNS.netBarrier("b", 1, 1, { node });
  await CNS.leaseChannelName("c", { node });

  const { lines } = await jcsp(["names", "--json", ...server.at]).exited;
  expect(JSON.parse(lines.join(""))).toMatchObject([
    {
      kind: "channel",
      name: "a\u001b[2J",
      location: input.getLocation().toString(),
      holder: node.getNodeID().toString(),
    },
    { kind: "barrier", name: "b", leased: false },
    { kind: "channel", name: "c", leased: true, location: null },
  ]);
  const shown = (await jcsp(["names", ...server.at]).exited).lines.map((line) => line.split(/ {2,}/));
  expect(shown.map(([name, kind]) => `${name} ${kind}`)).toEqual([
    "NAME KIND",
    "a\\u001b[2J channel",
    "b barrier",
    "c channel",
  ]);

  server.child.kill("SIGTERM");
  expect(await server.exited).toMatchObject({ code: 0, stderr: "" });
});

const SECRET = "correct horse battery staple";

test("a secret comes from a file or the environment, and keeps others out", async () => {
  const server = await serve(["--secret-file", temporaryFile(`${SECRET}\r\n`), "--verbose"]);
  const utf16 = temporaryFile(Buffer.from(`\ufeff${SECRET}`, "utf16le"));
  expect(
    await pipeLine("hi", server.at, [...server.at, "--secret-file", utf16], { env: { JCSP_SECRET: SECRET } }),
  ).toBe("hi");
  await failsWith(jcsp(["names", ...server.at]), "requires security");
  await failsWith(
    jcsp(["names", ...server.at], { env: { JCSP_SECRET: "a wrong but long secret" } }),
    /authentication|denied/,
  );
  await failsWith(jcsp(["names", ...server.at], { env: { JCSP_SECRET: "" } }), /16 bytes/);
  await failsWith(jcsp(["names", "--secret", SECRET]), "unknown option");
  server.child.kill("SIGINT");
  expect((await server.exited).stderr).not.toContain(SECRET);
});

test("a users file admits several users, and its errors show no secret", async () => {
  const own = { env: { JCSP_SECRET: SECRET, JCSP_USER: "server" } };
  const users = temporaryFile(`{ "version": 1, "users": { "server": "${SECRET}", "ada": "the analytical engine" } }`);
  const { at } = await serve(["--users-file", users], own);
  const ada = jcsp(["names", ...at, "--user", "ada", "--users-file", users], {
    env: { JCSP_SECRET: "the analytical engine" },
  });
  expect(await ada.exited).toMatchObject({ code: 0 });
  const broken = jcsp(["names", ...at, "--users-file", temporaryFile(`{ "users": { "ada": ${SECRET} } }`)], own);
  await failsWith(broken, "must be JSON of the form");
  expect((await broken.exited).stderr).not.toContain("correct");
  await failsWith(jcsp(["names", ...at, "--users-file", temporaryFile('{ "version": 2 }')], own), "version 2");
});

test("beyond loopback it refuses to start without a secret", async () => {
  // The system reads this as 127.0.0.1, but nothing in its text promises loopback.
  const args = ["--host", "127.1"];
  await failsWith(jcsp(["serve", "--port", "0", ...args]), "--insecure");
  expect((await serve([...args, "--insecure"])).places[0]).toMatch(/^127\.1:/);
  expect((await serve(args, { env: { JCSP_SECRET: SECRET } })).places[0]).toMatch(/^127\.1:/);
});
