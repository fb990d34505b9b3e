// Proves that the linter catches a forgotten `await` on a write. It silently stops doing so if it cannot find types.
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { report, root } from "../lib/workspace.js";

const planted = ["packages/util/src/planted.ts", "packages/util/test/planted.ts"];
const source = 'import { Channel } from "@jcsp/lang";\n\nChannel.one2one<number>().out().write(1);\n';
try {
  for (const file of planted) writeFileSync(join(root, file), source);
  const { stdout } = spawnSync("oxlint", ["--format=unix", ...planted], { cwd: root, encoding: "utf8" });
  const caught = (file) =>
    stdout?.split("\n").some((line) => line.startsWith(file) && /no-floating-promises/.test(line));
  const missed = planted
    .filter((file) => !caught(file))
    .map((file) => `The linter missed an un-awaited write in ${file}`);
  report(missed, "The linter catches an un-awaited write, in source and in tests");
} finally {
  for (const file of planted) rmSync(join(root, file), { force: true });
}
