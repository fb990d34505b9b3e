// Builds, runs every package's tests, and ends with the totals that vitest recorded.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installSystemTools } from "../lib/system-tools.js";
import { RESULTS_FILE } from "../lib/vitest.js";
import { turbo, workspacePackages } from "../lib/workspace.js";

const tested = workspacePackages().filter(({ manifest }) => manifest.scripts?.test);
for (const { folder } of tested) rmSync(join(folder, RESULTS_FILE), { force: true });

installSystemTools();
// Two packages at a time, as many tests wait for a socket or a child process rather than for a core.
const status =
  turbo(["build"]) || turbo(["test", "--continue", "--concurrency=2", "--log-order=grouped", "--output-logs=new-only"]);

const totals = { passed: 0, failed: 0, skipped: 0 };
for (const { folder, manifest } of tested) {
  const file = join(folder, RESULTS_FILE);
  if (!existsSync(file)) {
    console.error(`${manifest.name} recorded no test results`);
    totals.failed++;
    continue;
  }
  const results = JSON.parse(readFileSync(file, "utf8"));
  const brokenFiles = results.testResults.filter(
    (suite) => suite.status === "failed" && !suite.assertionResults.some((test) => test.status === "failed"),
  );
  totals.passed += results.numPassedTests;
  totals.failed += results.numFailedTests + brokenFiles.length;
  totals.skipped += results.numPendingTests + results.numTodoTests;
}
// An unhandled rejection fails a run without failing any one test.
if (status !== 0 && totals.failed === 0) totals.failed = 1;

console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
process.exitCode = totals.failed > 0 ? 1 : 0;
