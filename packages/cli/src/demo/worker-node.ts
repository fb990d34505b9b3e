// The program of one worker's OS process. Its arguments are its number and, as JSON, its flags.
import { BNS } from "@jcsp/bns";
import { CNS } from "@jcsp/cns";
import { joinNetwork } from "../network/join.js";
import { type Job, NAMES, type Result, worker } from "./processes.js";

async function main(number: number, flags: string): Promise<void> {
  await using node = await joinNetwork(JSON.parse(flags), {}, {});
  const jobs = await CNS.net2one<Job>(NAMES.jobs(number), { node });
  const results = await CNS.one2net<Result>(NAMES.results, { node });
  using step = await BNS.netBarrier(NAMES.step, 1, { node });
  await worker(number, jobs, results, step);
}

// The demo holds the other end of standard input, so it ends even when the demo is killed outright.
process.stdin.on("close", () => process.exit(1)).resume();
process.stdin.unref();

main(Number(process.argv[2]), process.argv[3] as string).catch((error: Error) => {
  process.stderr.write(error.message);
  process.exitCode = 1;
});
