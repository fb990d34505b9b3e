// One worker node: node demo-worker.js HOST:PORT. Its jobs are numbers to square, and three of them go wrong.
import { setTimeout as sleep } from "node:timers/promises";
import { Node } from "@jcsp/net";
import { parseSocketAddress } from "@jcsp/net/tcpip";
import { work } from "./worker.js";

// Ctrl+C reaches every process of a terminal. The dispatcher decides when the workers stop.
process.on("SIGINT", () => {});

await using node = Node.getInstance();
await node.init({ listen: false });
await work(node, parseSocketAddress(process.argv[2] ?? ""), 2, async (n: number, { attempt, signal }) => {
  if (n === 5 && attempt === 1) process.kill(process.pid, "SIGKILL");
  if (n === 8) throw new RangeError("eight is not allowed");
  await sleep(n === 3 ? 3_600_000 : 50, undefined, { signal });
  return n * n;
});
