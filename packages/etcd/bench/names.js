// What a naming operation costs among 100,000 names, against its cost among 1,000. Arguments: memory, etcd, or both.
// Each size has an OS process of its own, with a server and a client linked over TCP, and for etcd a cluster of its own.
// The two take turns, so that whatever else the machine is doing affects them alike.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { CNS } from "@jcsp/cns";
import { EtcdNameStore } from "@jcsp/etcd";
import { NetChannel, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { systemTool } from "tooling/system-tools";
import { startCluster } from "../test/support/cluster.js";

const SIZES = [1000, 100_000];
const ROUNDS = 21;
const WARM_UP_ROUNDS = 5;
const MAX_RATIO = 2;

async function subject(size, url) {
  const [server, node] = [new Node(), new Node()];
  const loopback = new TCPIPNodeAddress("127.0.0.1", 0);
  await CNS.install(await server.init(loopback), url ? { store: new EtcdNameStore(url) } : {});
  await node.init(loopback);
  await CNS.initialise(server.getNodeID().getNodeAddress(), { node });
  const location = NetChannel.net2one({ node }).getLocation();
  for (let from = 0; from < size; from += 1000) {
    await Promise.all(Array.from({ length: 1000 }, (_, i) => CNS.register(location, `name${from + i}`, { node })));
  }

  const count = url ? 50 : 300;
  const keys = [];
  let round = 0;
  const operations = {
    register: async (i) => (keys[i] = await CNS.register(location, `name${i}.${round}`, { node })),
    resolve: (i) => CNS.resolve(`name${((round * count + i) * 7919) % size}`, { node }),
    deregister: (i) => CNS.deregisterChannelName(`name${i}.${round}`, keys[i], { node }),
  };
  process.on("disconnect", () => void Promise.all([node.shutdown(), server.shutdown()]));
  for (; ; round++) {
    const micros = {};
    for (const [name, operation] of Object.entries(operations)) {
      const began = performance.now();
      for (let i = 0; i < count; i++) if (!(await operation(i))) throw new Error(`a ${name} was refused`);
      micros[name] = ((performance.now() - began) * 1000) / count;
    }
    process.send(micros);
    await once(process, "message");
  }
}

function reportOf(child) {
  return new Promise((resolve, reject) => {
    const died = () => reject(new Error("a measured process has died"));
    child.once("exit", died).once("message", (report) => {
      child.off("exit", died);
      resolve(report);
    });
  });
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function compare(store) {
  const etcd = store === "etcd" ? systemTool("etcd", "the etcd benchmark") : undefined;
  if (store === "etcd" && !etcd) return [];
  const clusters = [];
  const children = [];
  try {
    for (const size of SIZES) {
      if (etcd) clusters.push(await startCluster(etcd));
      children.push(fork(fileURLToPath(import.meta.url), [String(size), clusters.at(-1)?.urls[0] ?? ""]));
      await reportOf(children.at(-1));
    }
    const reports = SIZES.map(() => []);
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (const [i, child] of children.entries()) {
        child.send("go");
        const report = await reportOf(child);
        if (round >= 0) reports[i].push(report);
      }
    }
    return Object.keys(reports[0][0]).map((operation) => {
      const [few, many] = reports.map((each) => median(each.map((report) => report[operation])));
      return {
        store,
        operation,
        "µs among 1,000": Math.round(few),
        "µs among 100,000": Math.round(many),
        ratio: Number((many / few).toFixed(2)),
      };
    });
  } finally {
    for (const child of children) child.kill();
    await Promise.all(clusters.map((cluster) => cluster.stop()));
  }
}

const args = process.argv.slice(2);
if (process.send) {
  await subject(Number(args[0]), args[1]);
} else {
  if (args.some((arg) => arg !== "memory" && arg !== "etcd")) throw new Error("usage: names.js [memory] [etcd]");
  const rows = [];
  for (const store of args.length > 0 ? args : ["memory", "etcd"]) rows.push(...(await compare(store)));
  console.table(rows);
  if (rows.some(({ ratio }) => ratio > MAX_RATIO)) process.exitCode = 1;
}
