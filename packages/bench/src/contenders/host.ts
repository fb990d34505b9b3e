// The process of one contender: host.js MODULE EXPORT [ARGUMENT…]. It answers each number on its input with a sample.
import { createInterface } from "node:readline";
import type { Sample } from "../harness/types.js";
import type { Work } from "./work.js";

type Module = Record<string, (...args: string[]) => Work | Promise<Work>>;

const [path, name = "", ...args] = process.argv.slice(2);
const prepare = ((await import(`./${path}.js`)) as Module)[name];
if (prepare === undefined) throw new Error(`${path} has no export "${name}"`);
const work = await prepare(...args);

for await (const line of createInterface({ input: process.stdin }).on("close", () => process.exit())) {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  const result = await work(Number(line));
  const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(cpu)];
  const sample: Sample = {
    ms,
    cpuMs: (user + system) / 1000,
    ...(typeof result === "number" ? { checksum: result } : result),
  };
  console.log(JSON.stringify(sample));
}
