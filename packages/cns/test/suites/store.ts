// What every name store must do: first by itself, then under two servers that share it.
import { ChannelNameKey, CNS, NameAccessLevel, type NameEntry, type NameStore, NameTakenException } from "@jcsp/cns";
import { NetChannel } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { startRelay } from "tooling/relay";
import { track } from "tooling/suites/calls";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  eventually,
  listing,
  logs,
  namesOn,
  pass,
  somewhere,
  startClient,
  startNode,
  startServer,
} from "../support/names.js";

const HOLDER = "1-2-3--tcpip\\\\127.0.0.1:1";

export function entry(name: string, location: string | null = `ncl://${HOLDER}/50`): NameEntry {
  return { name, level: "global", location, holder: HOLDER, session: "s", keyHash: "k" };
}

export async function openTable(store: NameStore, space = "channel") {
  const heard: unknown[] = [];
  const table = await store.open(space, {
    changed: (id, version) => heard.push([id, version]),
    missed: () => heard.push("missed"),
  });
  onTestFinished(() => table.close());
  return { table, heard };
}

/** `createStore` gives an empty store each time. */
export function nameStoreBehaviour(createStore: () => NameStore) {
  describe("a table", () => {
    test("writes and deletes only at the expected version", async () => {
      const { table } = await openTable(createStore());
      expect(await table.get("a")).toBeUndefined();
      const first = await table.put("a", entry("a"), undefined);
      expect(await table.put("a", entry("b"), undefined)).toBeUndefined();
      expect(await table.get("a")).toEqual({ entry: entry("a"), version: first });
      const second = await table.put("a", entry("a"), first);
      expect(second).not.toBe(first);
      expect(await table.put("a", entry("c"), first)).toBeUndefined();
      expect(await table.delete("a", first)).toBe(false);
      expect(await table.hasLapsed(second)).toBe(false);
      expect(await table.delete("a", second)).toBe(true);
      expect(await table.put("a", entry("a"), second)).toBeUndefined();
      expect(await table.get("a")).toBeUndefined();
    });

    test("tells every server of its space about changes, and no other", async () => {
      const store = createStore();
      const [writer, other, barriers] = [
        await openTable(store),
        await openTable(store),
        await openTable(store, "barrier"),
      ];
      const version = await writer.table.put("é/😀", entry("a"), undefined);
      expect(await barriers.table.get("é/😀")).toBeUndefined();
      await other.table.delete("é/😀", version);
      const own = await barriers.table.put("b", entry("b"), undefined);
      const changes = [
        ["é/😀", version],
        ["é/😀", undefined],
      ];
      await eventually(() =>
        expect([writer.heard, other.heard, barriers.heard]).toEqual([changes, changes, [["b", own]]]),
      );
    });

    test("counts leases, which outlast the table", async () => {
      const store = createStore();
      const { table } = await openTable(store);
      const versions = await Promise.all(["a", "b", "c"].map((id) => table.put(id, entry(id, null), undefined)));
      expect(await table.countLeases()).toBe(3);
      await table.put("a", entry("a"), versions[0]);
      await table.delete("b", versions[1]);
      await table.put("c", entry("c", null), versions[2]);
      await table.close();
      const later = (await openTable(store)).table;
      expect(await later.countLeases()).toBe(1);
      expect((await later.get("c")).entry).toEqual(entry("c", null));
    });

    test("pages give each lasting entry once, while others come and go", async () => {
      const { table } = await openTable(createStore());
      const ids = Array.from({ length: 40 }, (_, i) => `n${i}`);
      const versions = await Promise.all(ids.map((id) => table.put(id, entry(id), undefined)));
      const seen: string[] = [];
      for (let page = await table.list(undefined, 3); page.length > 0; page = await table.list(page.at(-1).cursor, 3)) {
        seen.push(...page.map((each) => each.entry.name));
        if (seen.length > 3) continue;
        await Promise.all(
          ids.map((id, i) => (i % 4 === 0 ? table.put(id, entry(id), versions[i]) : table.delete(id, versions[i]))),
        );
      }
      const lasting = ids.filter((_, i) => i % 4 === 0);
      expect(seen.filter((id) => lasting.includes(id)).sort()).toEqual(lasting.sort());
    });
  });

  async function network(limits = {}) {
    const store = createStore();
    const servers = [await startServer({ store, ...limits }), await startServer({ store, ...limits })];
    return { servers, a: await startClient([servers[0]]), b: await startClient([servers[1]]) };
  }

  describe("two servers on it", () => {
    test("a resolve on one waits for a registration on the other", async () => {
      const { a, b } = await network();
      const waiting = track(CNS.one2net<string>("jobs", b));
      await listing(b);
      expect(waiting.state).toBe("waiting");
      const input = await CNS.net2one<string>("jobs", a);
      expect(await pass({ input, output: await waiting.promise }, "hello")).toBe("hello");
    });

    test("of those who race for a name, one gets it, and the others are told who", async () => {
      const { servers } = await network();
      const clients = await Promise.all([0, 1, 0, 1].map((i) => startClient([servers[i]])));
      for (let round = 0; round < 10; round++) {
        const outcomes = await Promise.allSettled(clients.map((on) => CNS.net2one(`prize${round}`, on)));
        const winners = clients.filter((_, i) => outcomes[i].status === "fulfilled");
        expect(winners).toHaveLength(1);
        for (const { reason } of outcomes.filter((each) => each.status === "rejected")) {
          expect(reason).toBeInstanceOf(NameTakenException);
          expect(reason.holder.equals(winners[0].node.getNodeID())).toBe(true);
          expect(reason.message).toContain(winners[0].node.getNodeID().getNodeAddress().getAddress());
        }
      }
    });

    test("keys follow Java's rules", async () => {
      const { a, b } = await network();
      const [here, there] = [somewhere(a), somewhere(b)];
      const wrong = ChannelNameKey.parse("1".repeat(32));
      const first = await CNS.register(here, "n", a);
      expect(await CNS.register(there, "n", b)).toBeNull();
      expect(await CNS.register(here, "n", b), "the location is public, so it is no proof").toBeNull();
      expect(await CNS.register(there, "n", first, b), "a key does not move a registered name").toBeNull();
      const second = await CNS.register(here, "n", a);
      expect(second.equals(first)).toBe(false);
      for (const key of [first, wrong, null]) {
        expect(await CNS.deregisterChannelName("n", null, key, b)).toBe(false);
        expect(await CNS.leaseChannelName("n", null, key, b)).toBeNull();
      }
      expect((await CNS.resolve("n", b)).equals(here)).toBe(true);
      expect(await CNS.deregisterChannelName("n", null, second, b)).toBe(true);
      expect(await CNS.deregisterChannelName("n", null, wrong, b), "it is absent").toBe(true);
    });

    test("a lease hands a name to another node, and resolves wait meanwhile", async () => {
      const { a, b } = await network();
      const registered = await CNS.register(somewhere(a), "n", a);
      const key = ChannelNameKey.parse((await CNS.leaseChannelName("n", null, registered, a)).export());
      const waiting = track(CNS.resolve("n", b));
      await expect(CNS.net2one("n", b)).rejects.toThrow(/"n" is leased by the node 127/);
      await a.node.shutdown();
      expect(await listing(b)).toMatchObject([{ name: "n", location: null, leased: true }]);
      expect(waiting.state).toBe("waiting");
      const input = await CNS.net2one("n", { ...b, key });
      expect((await waiting.promise).equals(input.getLocation())).toBe(true);
    });

    test("a resolve tries wider levels, and never narrower ones", async () => {
      const { a, b } = await network();
      const levels = [
        NameAccessLevel.GLOBAL_ACCESS_LEVEL,
        NameAccessLevel.DOMAIN_ACCESS_LEVEL,
        new NameAccessLevel(a.node.getNodeID()),
        new NameAccessLevel(a.node.getNewApplicationID()),
      ];
      const places = levels.map(() => somewhere(a));
      const found = () => Promise.all(levels.map(async (level) => (await CNS.resolve("n", level, b)).getVCN()));
      const early = levels.map((level) => track(CNS.resolve("n", level, b)));
      await listing(b);
      await CNS.register(places[2], "n", levels[2], a);
      await early[3].promise;
      await early[2].promise;
      expect([early[0].state, early[1].state]).toEqual(["waiting", "waiting"]);
      await CNS.register(places[0], "n", a);
      expect(await found()).toEqual([0, 0, 2, 2].map((i) => places[i].getVCN()));
      await CNS.register(places[1], "n", levels[1], a);
      await CNS.register(places[3], "n", { ...a, level: levels[3] });
      expect(await found()).toEqual(places.map((place) => place.getVCN()));
      expect((await CNS.resolve("n", new NameAccessLevel(b.node.getNodeID()), b)).equals(places[1])).toBe(true);
    });

    test("a node that has gone, and an end that is destroyed, free their names", async () => {
      const { a, b } = await network();
      const [input] = [await CNS.net2one("one", a), await CNS.net2one("two", a), await CNS.net2one("stays", b)];
      await CNS.register(input, "alias", a);
      await CNS.destroyChannelEnd(input);
      expect(await namesOn(b)).toEqual(["stays", "two"]);
      (await CNS.net2one("one", a)).destroy();
      await CNS.net2one("one", a);
      await a.node.shutdown();
      await eventually(async () => expect(await namesOn(b)).toEqual(["stays"]));
    });

    test("any text is a name, and a long list comes in pages", async () => {
      const { a, b } = await network();
      const odd = ["\ud800", "\ud801", "\ufffd", "a\0b", '"', "__proto__", "../x", "probe"];
      const long = Array.from({ length: 30 }, (_, i) => `${i}`.padEnd(1024, "\u0001"));
      const names = [...odd, ...long, ...Array.from({ length: 300 }, (_, i) => `n${i}`)];
      const location = somewhere(a);
      expect(await Promise.all(names.map((name) => CNS.register(location, name, a)))).not.toContain(null);
      expect(await namesOn(b)).toEqual(names.sort());
    });

    test("there are at most maxLeases leases, whoever took them", async () => {
      const { a, b } = await network({ maxLeases: 2 });
      const first = await CNS.leaseChannelName("x", a);
      const outcomes = await Promise.allSettled(["p", "q", "r"].map((name) => CNS.leaseChannelName(name, a)));
      expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected", "rejected"]);
      await expect(CNS.leaseChannelName("z", b)).rejects.toMatchObject({ code: "JCSP_LIMIT" });
      const renewed = await CNS.leaseChannelName("x", first, b);
      await CNS.deregisterChannelName("x", renewed, b);
      expect(await CNS.leaseChannelName("z", b)).toBeInstanceOf(ChannelNameKey);
    });

    test("a client gets its name back while the old entry is still there, and the old link's end leaves it", async () => {
      const { servers, b } = await network();
      const relay = await startRelay(servers[0].address.getPort());
      onTestFinished(() => relay.close());
      const node = await startNode({ heartbeatTimeout: 1500 });
      const on = await startClient([{ address: new TCPIPNodeAddress("127.0.0.1", relay.port) }, servers[1]], {}, node);
      const input = await CNS.net2one("mine", on);
      const moved = logs(node, /logged on/);
      relay.silence();
      await moved;
      await CNS.resolve("mine", on);
      expect(servers[0].node.linkExists(node.getNodeID())).toBe(true);
      const lost = servers[0].node.getLinkLostEventChannel();
      relay.close();
      await lost.read();
      await expect(CNS.net2one("mine", await startClient([servers[0]]))).rejects.toThrow(NameTakenException);
      expect((await CNS.resolve("mine", b)).equals(input.getLocation())).toBe(true);
    });

    test("a name that was freed with its key is not brought back by its first holder", async () => {
      const { servers, b } = await network();
      const on = await startClient(servers, { onNameLost: () => expect.unreachable() });
      const key = await CNS.register(NetChannel.net2one(on), "given", on);
      await CNS.net2one("kept", on);
      const told = logs(on.node, /has been used elsewhere/);
      await CNS.deregisterChannelName("given", key, b);
      await told;
      await servers[0].cns.stop();
      await CNS.resolve("kept", on);
      expect(await namesOn(on)).toEqual(["kept"]);
    });
  });
}
