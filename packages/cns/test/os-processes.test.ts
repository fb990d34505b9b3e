import { CNS } from "@jcsp/cns";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { startProgram } from "tooling/programs";
import { expect, test } from "vitest";
import { RawPeer } from "../../net/test/support/raw-peer.js";
import { eventually, namesOn, startClient, vacatedAddress } from "./support/names.js";

const run = (role: string, servers: string) =>
  startProgram(new URL("programs/named.js", import.meta.url), [role], { env: { JCSP_NAME_SERVER: servers } });

async function startServerProgram() {
  const program = run("server", (await vacatedAddress()).getAddress());
  const at = await program.nextLine();
  return { program, at, address: TCPIPNodeAddress.parse(at) };
}

test("the server stays, a waiting resolve keeps its program alive, and finished programs end by themselves", async () => {
  const { program, at } = await startServerProgram();
  const [writer, reader] = [run("writer", at), run("reader", at)];
  expect(await reader.exited).toMatchObject({ code: 0, lines: ["registered", "Hello World"], stderr: "" });
  expect(await writer.exited).toMatchObject({ code: 0, stderr: "" });
  expect(program.child.exitCode).toBeNull();
});

test("a killed node's names are freed", async () => {
  const server = await startServerProgram();
  const [on, reader] = [await startClient([server]), run("reader", server.at)];
  await CNS.resolve("rx.in", on);
  reader.child.kill("SIGKILL");
  await eventually(async () => expect(await namesOn(on)).toEqual([]));
});

test("a client that is reconnecting, even to a server that never answers, does not keep its program alive", async () => {
  const [server, mute] = [await startServerProgram(), await RawPeer.listen()];
  const holder = run("holder", `${server.at},${mute.address.getAddress()}`);
  await holder.nextLine();
  server.program.child.kill("SIGKILL");
  await (await mute.accepted).readText();
  holder.child.stdin.end();
  const { code, stderr } = await holder.exited;
  expect(code).toBe(0);
  expect(stderr).toContain("lost the channel name server");
  expect(stderr).not.toContain("handshakeTimeout");
});
