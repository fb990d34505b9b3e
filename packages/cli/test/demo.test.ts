import { existsSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { jcsp } from "./jcsp.js";

function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    // An orphan that has ended stays listed until the system collects it.
    return !existsSync("/proc/self") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

async function startDemo(...args: string[]) {
  const demo = jcsp(["demo", ...args]);
  const pids = (await demo.says(/OS processes (.*)\.\n/))[1].split(", ").map(Number);
  return { ...demo, pids };
}

test("the workers' picture equals one computed in a single process, and none of them is left", async () => {
  const [demo, alone] = [await startDemo(), await jcsp(["demo", "--workers", "0"]).exited];
  const { code, lines, stderr } = await demo.exited;
  expect([code, alone.code]).toEqual([0, 0]);
  expect(lines.slice(0, 27)).toEqual(alone.lines.slice(0, 27));
  expect(lines[13]).toMatch(/@{30}/);
  expect(lines[0]).not.toContain("@");
  expect(stderr).toContain("27/27 rows");

  const credits = lines.slice(28).map((line) => /^worker \d \(pid (\d+), 127\.0\.0\.1:\d+\) +rows (.*)$/.exec(line)!);
  expect(credits.map((credit) => Number(credit[1]))).toEqual(demo.pids);
  const rows = credits.flatMap((credit) => credit[2].split(" ").map(Number)).sort((a, b) => a - b);
  expect(rows).toEqual(Array.from({ length: 27 }, (_, i) => i + 1));
  expect(demo.pids.filter(isRunning)).toEqual([]);
});

const LONG = ["--workers", "2", "--width", "1000", "--height", "1000"];

test.each([
  ["alone", false],
  ["with its workers, as in a terminal", true],
])("Ctrl-C to the demo %s leaves no process", async (_, toAll) => {
  const demo = await startDemo(...LONG);
  for (const pid of [demo.child.pid!, ...(toAll ? demo.pids : [])]) process.kill(pid, "SIGINT");
  expect(await demo.exited).toMatchObject({ code: 130, lines: [] });
  expect(demo.pids.filter(isRunning)).toEqual([]);
});

test("killing the demo outright leaves no process", async () => {
  const demo = await startDemo("--workers", "2", "--height", "1000");
  await demo.says(/rows/);
  demo.child.kill("SIGKILL");
  await vi.waitFor(() => expect(demo.pids.filter(isRunning)).toEqual([]), 30_000);
});

test("a worker's death ends the demo with its cause", async () => {
  const demo = await startDemo(...LONG);
  process.kill(demo.pids[1], "SIGKILL");
  expect(await demo.exited).toMatchObject({ code: 1, stderr: expect.stringContaining("worker 2 failed: SIGKILL") });
  expect(demo.pids.filter(isRunning)).toEqual([]);
});
