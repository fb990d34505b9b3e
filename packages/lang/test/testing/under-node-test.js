// Run by bugs.test.ts, with `node --test`.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CSTimer } from "@jcsp/lang";
import { explore } from "@jcsp/lang/testing";
import { counter, philosophers, settingsRace } from "./scenarios.js";

for (const scenario of [philosophers, counter, settingsRace]) {
  void test(scenario.name, async () => {
    const found = await explore(() => scenario(false), { runs: 200, seed: 1 }).catch((error) => error);
    const again = await explore(() => scenario(false), { runs: 1, seed: found.seed }).catch((error) => error);
    assert.equal(found.code, "JCSP_EXPLORATION_FAILED");
    assert.deepEqual(again.trace, found.trace);
    await explore(() => scenario(true), { runs: 20 });
  });
}

void test("an hour passes within the runner's time-out", { timeout: 40_000 }, () =>
  explore(() => new CSTimer().sleep(3_600_000)),
);

void test("an unhandled rejection goes to explore, not to the runner", () =>
  assert.rejects(
    explore(() => void Promise.reject(new Error("dropped"))),
    /dropped/,
  ));
