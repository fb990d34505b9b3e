// Barriers among many nodes, and what barriers and connections do when whole programs end or are killed.
import { ConnectionAbandonedError } from "@jcsp/lang";
import { NetBarrierEnd, NetBarrierLocation, NetConnection, NetConnectionLocation } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { startProgram } from "tooling/programs";
import { describe, expect, test } from "vitest";
import { startNode } from "./support/nodes.js";

const start = (name: string, ...args: unknown[]) =>
  startProgram(new URL(`programs/${name}.js`, import.meta.url), args.map(String));
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

test("50 nodes pass 1,000 rounds with no early release while ten are cut off", async () => {
  const network = new MemoryNetwork();
  const nodes = await Promise.all(upTo(50).map(() => startNode({}, network.address())));
  const server = NetBarrierEnd.netBarrier(1, 49, { node: nodes[0] });
  const clients = nodes.slice(1).map((node) => NetBarrierEnd.netBarrier(server.getLocation(), 1, { node }));
  const reached = nodes.map(() => 0);
  const lost = new Set<number>();
  let [early, retries] = [0, 0];
  const outcomes = await Promise.allSettled(
    [server, ...(await Promise.all(clients))].map(async (barrier, i) => {
      for (let round = 1; round <= 1000; round++) {
        // One node a round is late, so that the others would leave without it if they could.
        if (round % 50 === i) for (const _ of upTo(3)) await new Promise(setImmediate);
        reached[i] = round;
        const call = barrier.sync();
        if (i >= 40 && round === (i - 39) * 90) {
          lost.add(i);
          network.cut(nodes[0], nodes[i]);
        }
        await (i > 0 ? call : call.catch(() => (retries++, barrier.sync())));
        if (reached.some((other, j) => other < round && !lost.has(j))) early++;
      }
    }),
  );
  expect({ early, retries }).toEqual({ early: 0, retries: 10 });
  expect(outcomes.map(({ status }) => status)).toEqual(upTo(50).map((i) => (i < 40 ? "fulfilled" : "rejected")));
});

// JCSP_FULL_SIZE=1 makes this 50 nodes in 10 processes, for 1,000 rounds.
const [PROCESSES, NODES, ROUNDS, KILLS] = process.env.JCSP_FULL_SIZE ? [10, 5, 1000, 3] : [3, 2, 100, 1];

test("nodes in other OS processes leave no round early while some are killed", { timeout: 300_000 }, async () => {
  const server = NetBarrierEnd.netBarrier(1, PROCESSES * NODES, { node: await startNode() });
  const programs = upTo(PROCESSES).map(() => start("steppers", server.getLocation(), NODES, ROUNDS));
  const killedAt: bigint[] = [];
  for (let round = 0; round < ROUNDS; ) {
    if (killedAt.length < KILLS && round === Math.floor(((killedAt.length + 1) * ROUNDS) / (KILLS + 1))) {
      killedAt.push(process.hrtime.bigint());
      programs[killedAt.length - 1].child.kill("SIGKILL");
    }
    await server.sync().then(
      () => round++,
      (error) => expect(error.code).toBe("JCSP_LINK_LOST"),
    );
  }
  const results = await Promise.all(programs.map((program) => program.exited));
  expect(results.map(({ code, signal }) => signal ?? code)).toEqual(
    upTo(PROCESSES).map((i) => (i < KILLS ? "SIGKILL" : 0)),
  );

  const arrivals = new Map<string, bigint>();
  const firstToLeave: bigint[] = [];
  for (const [i, { lines }] of results.entries()) {
    if (i >= KILLS) expect(lines).toHaveLength(2 * NODES * ROUNDS);
    for (const [event, node, round, text] of lines.map((line) => line.split(" "))) {
      const time = BigInt(text);
      if (event === "arrives") arrivals.set(`${i} ${node} ${round}`, time);
      else if (!(firstToLeave[Number(round)] < time)) firstToLeave[Number(round)] = time;
    }
  }
  const parties = upTo(PROCESSES).flatMap((i) => upTo(NODES).map((node) => [i, node]));
  const excused = (round: number, [i, node]: number[]) => arrivals.get(`${i} ${node} ${round}`) ?? killedAt[i];
  expect(
    upTo(ROUNDS).filter((round) => !parties.every((party) => excused(round, party) < firstToLeave[round])),
  ).toEqual([]);
});

describe("a program", () => {
  const endsWell = (program) => expect(program.exited).resolves.toMatchObject({ code: 0, stderr: "" });

  test.each([
    ["sync", (location: NetBarrierLocation, node) => NetBarrierEnd.netBarrier(location, 1, { node })],
    ["offer", (location: NetBarrierLocation, node) => NetBarrierEnd.netAltingBarrier(location, { node })],
  ])("stays for its %s, and its last round reaches the client", async (task, join) => {
    const program = start("lifetime", task);
    const client = await join(NetBarrierLocation.parse(await program.nextLine()), await startNode());
    await client.sync();
    await endsWell(program);
  });

  test("that serves a barrier with no process of its own stays until it destroys it", async () => {
    const program = start("lifetime", "serve");
    const location = NetBarrierLocation.parse(await program.nextLine());
    const client = await NetBarrierEnd.netBarrier(location, 1, { node: await startNode() });
    for (const _ of upTo(3)) await client.sync();
    program.child.kill("SIGUSR2");
    await endsWell(program);
    await expect(client.sync()).rejects.toMatchObject({ code: "JCSP_REJECTED" });
  });

  test("stays for a request, and all of its last reply arrives", async () => {
    const program = start("lifetime", "answer");
    const client = await NetConnection.one2net(NetConnectionLocation.parse(await program.nextLine()), {
      node: await startNode(),
    });
    await client.request(8_000_000);
    expect(await client.reply()).toHaveLength(8_000_000);
    await endsWell(program);
  });

  test("stays for a reply, and frees the server by ending or by being killed", async () => {
    const server = NetConnection.net2one({ node: await startNode() });
    for (const killed of [false, true]) {
      const program = start("lifetime", "ask", server.getLocation());
      expect(await server.request()).toBe("hello");
      if (killed) program.child.kill("SIGKILL");
      else await server.reply("welcome");
      expect((await program.exited).lines).toEqual(killed ? [] : ["welcome"]);
      if (killed) await server.reply("welcome");
      await expect(server.request()).rejects.toThrow(ConnectionAbandonedError);
    }
  });

  test("ends once its waits have been aborted", () => endsWell(start("lifetime", "give up")));
});
