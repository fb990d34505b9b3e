// source -> dispatcher -> report, with three workers that are OS processes: node main.js [JOBS].
// Ctrl+C stops taking jobs and finishes those under way. A second one stops at once.
import { fork } from "node:child_process";
import { once } from "node:events";
import { Channel, par } from "@jcsp/lang";
import { Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { Dispatcher, type Outcome } from "./dispatcher.js";

const count = Number(process.argv[2] ?? 20);
const jobs = Channel.one2any<number>({ name: "jobs" });
const outcomes = Channel.any2one<Outcome<number, number>>({ name: "outcomes" });

await using node = Node.getInstance();
await node.init(new TCPIPNodeAddress("127.0.0.1", 0));
const dispatcher = new Dispatcher(node, jobs.in(), outcomes.out(), { concurrency: 4, timeLimit: 1000, attempts: 2 });

const address = node.getNodeID().getNodeAddress().getAddress();
const workers = [1, 2, 3].map(() => fork(new URL("demo-worker.js", import.meta.url), [address]));
const exits = Promise.all(workers.map((worker) => once(worker, "exit")));
process.on("exit", () => workers.forEach((worker) => worker.kill()));

function drain(): void {
  console.log("finishing the jobs under way");
  jobs.out().close();
  process.off("SIGINT", drain).off("SIGTERM", drain);
}
process.on("SIGINT", drain).on("SIGTERM", drain);

let [submitted, reported] = [0, 0];
await par(
  async function source(ctx) {
    // After a close the write throws ChannelClosedException, which is a normal end for a process.
    for (; submitted < count; submitted++) await jobs.out().write(submitted + 1, ctx);
    jobs.out().close();
  },
  dispatcher,
  async function report(ctx) {
    for await (const outcome of outcomes.in().values(ctx)) {
      const detail = outcome.status === "done" ? outcome.result : outcome.reason;
      console.log(`job ${outcome.job}, attempt ${outcome.attempts}: ${outcome.status}: ${detail}`);
      reported++;
    }
  },
);

const ends = (await exits).map(([code, signal]) => String(signal ?? code));
console.log(`${submitted} jobs, ${reported} outcomes; the workers ended with ${ends.sort().join(", ")}`);
