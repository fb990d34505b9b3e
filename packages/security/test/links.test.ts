import { once } from "node:events";
import { type AddressInfo, connect, type Socket } from "node:net";
import { connect as connectTLS, createServer as createTLSServer } from "node:tls";
import { inspect } from "node:util";
import { NetChannel, type NodeAddress, type NodeOptions } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { TCPIPNodeAddress, TLSNodeAddress } from "@jcsp/net/tcpip";
import { WebSocketNodeAddress } from "@jcsp/net/ws";
import { SimpleSecurityAuthority } from "@jcsp/security";
import { makeCertificates } from "tooling/certificates";
import { systemTool } from "tooling/system-tools";
import { describe, expect, onTestFinished, test } from "vitest";
import { authorityOf, conversation, denied, SECRETS, start } from "./support.js";

const openssl = systemTool("openssl", "authentication over TLS");
const [certificate] = openssl ? makeCertificates(openssl) : [];
const memory = new MemoryNetwork();

const TRANSPORTS: Record<string, { address(): NodeAddress; settings?: object }> = {
  tcp: { address: () => new TCPIPNodeAddress("127.0.0.1", 0) },
  ws: { address: () => new WebSocketNodeAddress("127.0.0.1", 0) },
  memory: { address: () => memory.address() },
  ...(openssl && { tls: { address: () => new TLSNodeAddress("127.0.0.1", 0), settings: certificate } }),
};

describe.each(Object.keys(TRANSPORTS))("over %s", (name) => {
  const transport = TRANSPORTS[name];
  const launch = (security?: NodeOptions["security"]) =>
    start({ security, settings: transport.settings, handshakeTimeout: Infinity }, transport.address());

  /** A server, and alice talking to it. */
  async function scene() {
    const authority = authorityOf("server");
    const [server, alice] = [await launch(authority), await launch(authorityOf("alice"))];
    const talk = await conversation(alice, server);
    const undisturbed = async () => {
      await talk();
      expect(server.users()).toEqual(["alice"]);
    };
    return { authority, server, alice, undisturbed };
  }

  test("each side learns the other's user", async () => {
    const { authority, server, alice } = await scene();
    expect([server.users(), alice.users()]).toEqual([["alice"], ["server"]]);
    expect(authority.createUserID("alice").equals(server.node.getLinks()[0].getUser())).toBe(true);
  });

  test.each([
    ["a wrong secret", "bob", 'the response of user "bob" is wrong'],
    ["an unknown user", "eve", 'user "eve" is not permitted'],
  ])("%s is refused, whoever dials", async (_, user, cause) => {
    const { server, undisturbed } = await scene();
    const stranger = await launch(authorityOf(user, SECRETS.alice));
    await expect(stranger.dial(server.address)).rejects.toMatchObject(denied(`the peer refused user "${user}"`));
    await server.logs(cause);
    await expect(server.dial(stranger.address)).rejects.toMatchObject(denied(cause));
    expect(stranger.users()).toEqual([]);
    await undisturbed();
  });

  test("denying a user closes its links and refuses new ones, until it is permitted again", async () => {
    const { authority, server, undisturbed } = await scene();
    const bob = await launch(authorityOf("bob"));
    const output = await NetChannel.one2net(NetChannel.net2one({ node: server.node }).getLocation(), {
      node: bob.node,
    });
    await conversation(bob, server);
    const write = output.write("never read");
    authority.denyUserAccess(authority.createUserID("bob"));
    await expect(write).rejects.toThrow('user "bob" is no longer permitted');
    await expect(bob.dial(server.address)).rejects.toMatchObject(denied("refused"));
    await server.logs('user "bob" has been denied');
    await undisturbed();
    authority.permitUserAccess(authority.createUserID("bob"));
    await conversation(bob, server);
  });

  test("a peer without security is refused at once, and both sides say why", async () => {
    const { server, undisturbed } = await scene();
    const open = await launch();
    await expect(open.dial(server.address)).rejects.toMatchObject(denied("the peer requires security"));
    await expect(server.dial(open.address)).rejects.toMatchObject(denied("the peer has none"));
    await undisturbed();
  });

  test("nodes that dial each other at once end with one link, and a node reaches itself", async () => {
    const [alice, bob] = [await launch(authorityOf("alice")), await launch(authorityOf("bob"))];
    await Promise.all([conversation(alice, bob), conversation(bob, alice)]);
    expect((await alice.dial(alice.address)).getRemoteNodeID().equals(alice.id)).toBe(true);
    expect(await alice.dial(bob.address)).toBe(alice.node.getLinks()[0]);
    await bob.dial(alice.address);
    expect([alice.users(), bob.users()]).toEqual([["bob"], ["alice"]]);
  });

  if (name !== "memory") {
    test("1,000 silent connections keep nobody out, and few are kept", async () => {
      const { server, undisturbed } = await scene();
      const open = new Set<Socket>();
      onTestFinished(() => open.forEach((socket) => socket.destroy()));
      for (let batch = 0; batch < 20; batch++) {
        const sockets = Array.from({ length: 50 }, () => connect(server.address.getPort(), "127.0.0.1"));
        for (const socket of sockets) open.add(socket.on("error", () => {}).on("close", () => open.delete(socket)));
        await Promise.all(sockets.map((socket) => once(socket, "connect")));
      }
      await expect.poll(() => open.size, { timeout: 20_000 }).toBe(256);
      await undisturbed();
      await conversation(await launch(authorityOf("bob")), server);
    });
  }

  test("no secret or key shows in a log, an error, JSON or an inspection", async () => {
    const { authority, server, alice } = await scene();
    const stranger = await launch(authorityOf("bob", SECRETS.alice));
    const error = await stranger.dial(server.address).catch((thrown) => thrown);
    const id = authority.createUserID("bob", SECRETS.bob);
    const parts = [authority, authority.getUserObject(), id, authority.createUserToken(id), server, alice, stranger];
    const links = server.node.getLinks();
    const text =
      inspect([parts, links, error], { depth: 12, showHidden: true }) +
      JSON.stringify([parts, links.map((link) => link.getUser()), String(authority)]);
    const start = Buffer.from(SECRETS.alice).subarray(0, 6);
    for (const form of ["long secret", "PRIVATE KEY", start.join(","), start.toString("hex")]) {
      expect(text.replace(/,\s+/g, ",")).not.toContain(form);
    }
  });
});

test.skipIf(!openssl)("a relay with a good certificate cannot pass authentication along", async () => {
  const launch = (security?: NodeOptions["security"]) =>
    start({ security, settings: certificate }, new TLSNodeAddress("127.0.0.1", 0));
  async function relayTo({ address }) {
    const relay = createTLSServer(certificate, (near) => {
      const far = connectTLS({ host: "127.0.0.1", port: address.getPort(), ca: certificate.ca });
      for (const socket of [near, far]) socket.on("error", () => {});
      near.pipe(far).pipe(near);
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void relay.close());
    await once(relay, "listening");
    return new TLSNodeAddress("127.0.0.1", (relay.address() as AddressInfo).port);
  }
  expect((await (await launch()).dial(await relayTo(await launch()))).isOpen()).toBe(true);
  const [server, alice] = [await launch(authorityOf("server")), await launch(authorityOf("alice"))];
  await expect(alice.dial(await relayTo(server))).rejects.toMatchObject(denied("refused"));
  await server.logs("for another connection");
  await expect(alice.dial(await relayTo(alice))).rejects.toMatchObject(denied("without authenticating"));
});

test("one authority serves several nodes, outlives any of them, and denies on all", async () => {
  const security = authorityOf("server");
  const [one, two, three] = [await start({ security }), await start({ security }), await start({ security })];
  await three.node.shutdown();
  const talk = await conversation(one, two);
  const bob = await start({ security: authorityOf("bob") });
  await Promise.all([conversation(bob, one), conversation(bob, two)]);
  security.denyUserAccess(security.createUserID("bob"));
  expect([one.users(), two.users()]).toEqual([["server"], ["server"]]);
  await talk();
});

test("the service named security guards links, ends earlier ones, and refuses all while it is stopped", async () => {
  const [server, early, alice] = [await start(), await start(), await start({ security: authorityOf("alice") })];
  await conversation(early, server);
  const authority = authorityOf("server");
  server.services.installService(authority, "security");
  expect(server.users()).toEqual([]);
  await expect(alice.dial(server.address)).rejects.toMatchObject(denied("access denied"));
  await server.logs("is not running");
  expect(await server.services.startService("security")).toBe(true);
  await conversation(alice, server);
  expect(server.node.getServiceUserObject("security")).toBe(authority.getUserObject());
  await server.node.shutdown();
  expect(authority.isRunning()).toBe(false);
});

test("a node whose user has logged off keeps its links and makes no more", async () => {
  const security = authorityOf("alice");
  const alice = await start({ security });
  const talk = await conversation(alice, await start({ security: authorityOf("server") }));
  security.logoffUser();
  const bob = await start({ security: authorityOf("bob") });
  await expect(alice.dial(bob.address)).rejects.toMatchObject(denied("no user is logged on"));
  await expect(bob.dial(alice.address)).rejects.toMatchObject(denied("refused"));
  await talk();
});

test("simple authorities link by name, and a name never passes for a secret", async () => {
  const simple = await start({ security: new SimpleSecurityAuthority() });
  await conversation(await start({ security: new SimpleSecurityAuthority() }), simple);
  const server = await start({ security: authorityOf("server") });
  await expect(simple.dial(server.address)).rejects.toMatchObject(denied("SharedSecretSecurityAuthority"));
});

test.each([false, undefined, null])("an authenticator that resolves to %s has refused", async (user) => {
  const security = { authenticateLink: async () => user };
  const [a, b] = [await start({ security }), await start({ security })];
  await expect(a.dial(b.address)).rejects.toMatchObject(denied("named no user"));
  expect(b.users()).toEqual([]);
});
