import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

const DIST = join(import.meta.dirname, "../dist");
/** A declaration that takes a signal and returns a promise, and the doc comment before it, if there is one. */
const BLOCKING =
  /(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\s*)?^ *((?:export declare function )?\w+[<(].*(?:WaitOptions|SelectOptions|AlternativeArguments).*\): Promise<.*)$/gm;

test("every call that takes a signal says what an abort does", () => {
  const declarations = readdirSync(DIST, { recursive: true, encoding: "utf8" })
    .filter((file) => /^(channel|choice|connection|process|sync)\b.*\.d\.ts$/.test(file))
    // These implement interfaces, whose comments editors show for them.
    .filter((file) => !/(abstract-input|core|ends|client|server)\.d\.ts$/.test(file))
    .flatMap((file) => [...readFileSync(join(DIST, file), "utf8").matchAll(BLOCKING)]);
  expect(declarations.length).toBeGreaterThan(25);
  const silent = declarations.filter(([, comment]) => !comment?.includes("On abort:"));
  expect(silent.map(([, , declaration]) => declaration)).toEqual([]);
});
