import { readFileSync } from "node:fs";
import { NetChannel, NodeID, RawNetworkMessageFilter } from "@jcsp/net";
import { afterEach, expect, test, vi } from "vitest";
import { authenticate } from "../dist/exchange.js";
import { sign } from "../dist/proof.js";
import { AUTHENTICATE, GOODBYE, newID, ScriptedPeer, SEND, VERDICT } from "./scripted-peer.js";
import { authorityOf, conversation, denied, SECRETS, start } from "./support.js";

afterEach(() => void vi.restoreAllMocks());

/** A server, and alice talking to it. */
async function scene() {
  const authority = authorityOf("server");
  const [server, alice] = [await start({ security: authority }), await start({ security: authorityOf("alice") })];
  const talk = await conversation(alice, server);
  const undisturbed = async () => {
    await talk();
    expect(server.users()).toEqual(["alice"]);
  };
  /** All that a refused peer gets is these words: no cause, and no proof to guess a secret from. */
  const expectRefusal = async ({ type, payload }, cause: string) => {
    expect([type, JSON.parse(payload)]).toEqual([GOODBYE, { code: "JCSP_ACCESS_DENIED", message: "access denied" }]);
    await server.logs(cause);
    await undisturbed();
  };
  return { authority, server, alice, undisturbed, expectRefusal };
}

const asBob = (peer: ScriptedPeer, changes = {}) => peer.answer(peer.response("bob", SECRETS.bob, changes));

test.each([1, 2])("a peer written from the documentation links, offering version %i", async (version) => {
  const { server } = await scene();
  const opening = Buffer.concat([Buffer.from([version, 2]), Buffer.alloc(79 + version, 7)]);
  const peer = await ScriptedPeer.dial(server, { opening });
  expect((await asBob(peer)).payload).toEqual(peer.response("server", SECRETS.server, { role: "listener" }));
  peer.send(VERDICT, 1, -1);
  expect(await peer.readFrame()).toMatchObject({ type: VERDICT, attr1: 1 });
  expect(server.users()).toEqual(["alice", "bob"]);
});

test.each(["dialler", "listener"])("the %s's bytes are those of version 1", async (role) => {
  const fixture = JSON.parse(readFileSync(new URL("fixtures/exchange-v1.json", import.meta.url), "utf8"));
  const [us, them] = [fixture[role], fixture[role === "dialler" ? "listener" : "dialler"]];
  const incoming = [them.opening, them.response];
  const sent: string[] = [];
  const proofBy = ({ user, secret }, statement) => sign(Buffer.from(secret), [...statement, user]);
  const exchange = {
    localID: NodeID.parse(us.id),
    remoteID: NodeID.parse(them.id),
    dialled: role === "dialler",
    channelBinding: Buffer.from(fixture.binding, "hex"),
    send: (message: Uint8Array) => sent.push(Buffer.from(message).toString("hex")),
    receive: async () => new Uint8Array(Buffer.from(incoming.shift(), "hex")),
  };
  const user = await authenticate(exchange as never, {
    scheme: "SharedSecretSecurityAuthority",
    challenge: Buffer.from(us.opening, "hex").subarray(2),
    respond: (statement) => ({ user: us.user, proof: proofBy(us, statement) }),
    admit: (statement, { proof }) => expect(proof).toEqual(proofBy(them, statement)),
  });
  expect([user, sent]).toEqual([them.user, [us.opening, us.response]]);
});

test.each([
  ["the other direction", { role: "listener" }],
  ["a third node", { nodeID: newID() }],
  ["another claimant", { id: newID() }],
  ["another challenge", { nodeOpening: Buffer.alloc(82, 1) }],
  ["another offer", { opening: Buffer.alloc(82, 2) }],
  ["a TLS connection", { binding: "exported key" }],
])("a response made for %s is refused", async (_, changes) => {
  const { server, expectRefusal } = await scene();
  await expectRefusal(await asBob(await ScriptedPeer.dial(server), changes), 'user "bob" is wrong');
});

test("a response that was right once cannot be replayed", async () => {
  const { server, expectRefusal } = await scene();
  const first = await ScriptedPeer.dial(server);
  const second = await ScriptedPeer.dial(server, { id: first.id, opening: first.opening });
  const response = first.response("bob", SECRETS.bob);
  expect((await first.answer(response)).type).toBe(AUTHENTICATE);
  await expectRefusal(await second.answer(response), "is wrong");
});

test("a response that comes after 60 s is refused", async () => {
  const { server, expectRefusal } = await scene();
  const peer = await ScriptedPeer.dial(server);
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_001);
  await expectRefusal(await asBob(peer), "the challenge has expired");
});

test("a dialler refuses its own challenge and response, reflected", async () => {
  const { server, undisturbed } = await scene();
  const { address, accepted } = await ScriptedPeer.listen();
  const refused = expect(server.dial(address)).rejects.toMatchObject(denied('user "server" is wrong'));
  const mirror = await accepted;
  mirror.sendText("OK");
  mirror.sendText(mirror.id);
  for (let i = 0; i < 4; i++) {
    const { type, attr1, payload } = await mirror.readFrame();
    mirror.send(type, attr1, 1, type >= 128 ? payload : undefined);
  }
  await refused;
  await undisturbed();
});

test.each([0, 32, 33, 2049])("a response of %i meaningless bytes is refused", async (length) => {
  const { server, expectRefusal } = await scene();
  await expectRefusal(await (await ScriptedPeer.dial(server)).answer(Buffer.alloc(length)), "malformed");
});

test("data sent before authentication, or behind a wrong response, reaches no channel", async () => {
  const { server, undisturbed } = await scene();
  const input = NetChannel.numberedNet2One(45, { node: server.node, filter: new RawNetworkMessageFilter.FilterRX() });
  for (const behindResponse of [false, true]) {
    const peer = await ScriptedPeer.dial(server);
    if (behindResponse) peer.send(AUTHENTICATE, -1, -1, peer.response("bob", SECRETS.alice));
    peer.send(SEND, 45, 1, "too early");
    expect((await peer.readFrame()).type).toBe(GOODBYE);
  }
  await server.logs("a frame of type 1 during the handshake");
  await undisturbed();
  expect(input.pending()).toBe(false);
});

test("a Java node is refused at once, whoever dials", async () => {
  const { server, undisturbed } = await scene();
  const javaID = "1797644940067-1-495053715--tcpip\\\\127.0.0.1:1";
  const caller = ScriptedPeer.connect(server);
  caller.sendText(javaID);
  await expect(caller.readText()).rejects.toThrow();
  await server.logs("a Java node");
  const { address, accepted } = await ScriptedPeer.listen();
  void accepted.then((java) => ["OK", javaID].forEach((text) => java.sendText(text)));
  await expect(server.dial(address)).rejects.toMatchObject(denied("a Java node"));
  await undisturbed();
});

test("a stranger's claim to a connected node's ID is answered like any other, and refused", async () => {
  const { server, alice, expectRefusal } = await scene();
  const peer = await ScriptedPeer.dial(server, { id: alice.id.toString() });
  await expectRefusal(await peer.answer(peer.response("alice", SECRETS.bob)), 'user "alice" is wrong');
});

test.each(["the same", "another"])("a permitted user cannot claim another's node, at %s address", async (where) => {
  const { server, alice, expectRefusal } = await scene();
  const id = alice.id.toString();
  const peer = await ScriptedPeer.dial(server, { id: where === "another" ? id.replace("\\\\", "\\\\x") : id });
  expect((await asBob(peer)).type).toBe(AUTHENTICATE);
  peer.send(VERDICT, 1, -1);
  await expectRefusal(await peer.readFrame(), "another user has linked");
});

test("a permitted user cannot claim the listener's own ID", async () => {
  const { server, undisturbed } = await scene();
  await expect(ScriptedPeer.dial(server, { id: `${server.id.toString()}0` })).rejects.toThrow();
  await server.logs("this node's own ID");
  await undisturbed();
});

test.each(["alice", "server"])("a listener that says it is %s, and already linked, is not believed", async (who) => {
  const parts = await scene();
  const { address, accepted } = await ScriptedPeer.listen();
  void accepted.then((peer) => ["EXISTS", parts[who].id.toString()].forEach((text) => peer.sendText(text)));
  await expect(parts.server.dial(address)).rejects.toMatchObject(denied("without authenticating"));
  await parts.undisturbed();
});

test("strangers who sit on every challenge do not get a newcomer thrown out by the next", async () => {
  const server = await start({ security: authorityOf("server"), maxPendingHandshakes: 8, handshakeTimeout: Infinity });
  for (let i = 0; i < 8; i++) await ScriptedPeer.dial(server);
  const newcomer = ScriptedPeer.connect(server);
  await server.logs("maxPendingHandshakes");
  for (let i = 0; i < 3; i++) await ScriptedPeer.dial(server);
  expect((await asBob(await newcomer.introduce())).type).toBe(AUTHENTICATE);
});

test("a user who is denied during its handshake gets no link", async () => {
  const { authority, server, undisturbed, expectRefusal } = await scene();
  const [challenged, authenticated] = [await ScriptedPeer.dial(server), await ScriptedPeer.dial(server)];
  expect((await asBob(authenticated)).type).toBe(AUTHENTICATE);
  authority.denyUserAccess(authority.createUserID("bob"));
  authenticated.send(VERDICT, 1, -1);
  expect((await authenticated.readFrame()).type).toBe(GOODBYE);
  await expectRefusal(await asBob(challenged), "has been denied");
  await undisturbed();
});
