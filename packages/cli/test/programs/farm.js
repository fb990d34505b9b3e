// A farm of workers that runs until its standard input ends. The arguments are how many, and a name for the source.
import { Barrier, Channel, CSTimer, par } from "@jcsp/lang";
import { Buffer } from "@jcsp/util";

const [count = 3, name = "source"] = process.argv.slice(2);
const jobs = Channel.one2any(new Buffer(8), { name: "jobs" });
const results = Channel.any2one({ name: "results" });
const totals = Channel.one2one({ name: "totals" });
const alarms = Channel.one2one({ name: "alarms" });
const tick = new Barrier(2, { name: "tick" });

async function source() {
  for (;;) await jobs.out().write(1);
}
async function worker() {
  for await (const job of jobs.in()) {
    await new CSTimer().sleep(15 * count);
    await results.out().write(job);
  }
}
function farm() {
  return par(...Array.from({ length: Number(count) }, () => worker));
}
async function collector() {
  let total = 0;
  for await (const result of results.in()) if ((total += result) % 10 === 0) await totals.out().write(total);
}
async function reporter() {
  for await (const _ of totals.in()) await tick.sync();
}
async function clock() {
  for (;;) await tick.sync();
}
async function watchdog() {
  await alarms.in().read(); // waits here
}

process.stdin.on("end", () => process.exit()).resume();
await par(Object.defineProperty(source, "name", { value: name }), farm, collector, reporter, clock, watchdog);
