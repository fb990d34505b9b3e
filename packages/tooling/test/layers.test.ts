import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { layerProblems } from "../lib/layers.js";
import { anchorsIn, localLinksIn, samplesIn } from "../lib/markdown.js";

function fakePackage(name: string, dependencies: string[], files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "jcsp-layers-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries({ "dist/index.js": "", ...files })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const declared = Object.fromEntries(dependencies.map((each) => [each, "*"]));
  return { folder, manifest: { name, dependencies: declared, exports: { ".": { default: "./dist/index.js" } } } };
}

const problemsOfUtil = (dependencies: string[], files = {}) =>
  layerProblems([fakePackage("@jcsp/lang", []), fakePackage("@jcsp/util", dependencies, files)]);

test("an import of a lower package's entry point is fine", () => {
  expect(problemsOfUtil(["@jcsp/lang"], { "src/a.ts": 'import "@jcsp/lang"; import "./b.js";' })).toEqual([]);
});

test.each([
  [["@jcsp/net"], {}, "not below it"],
  [[], { "src/a.ts": 'import type { Node } from "@jcsp/net";' }, "not one of its dependencies"],
  [[], { "src/a.ts": 'await import("@jcsp/net");' }, "not one of its dependencies"],
  [["@jcsp/lang"], { "src/a.ts": 'export * from "@jcsp/lang/dist/errors.js";' }, "not an entry point"],
  [[], { "src/a.ts": 'import "../../lang/src/index.js";' }, "outside its source"],
  [[], { "dist/index.js": 'import "./a.js";', "dist/a.js": 'import "node:net";' }, "cannot load in a browser"],
])("a wrong import is caught (%#)", (dependencies, files, problem) => {
  expect(problemsOfUtil(dependencies, files)).toEqual([expect.stringContaining(problem)]);
});

test("a page's samples, links and anchors are found", () => {
  const page =
    "# A `b`, c\n\n```ts run\nf[0](x);\n```\n[d](e.md#f) [g](https://example.org)\n```sh\n# no\n```\n```ts\ny;\n```\n";
  expect(samplesIn(page)).toEqual([
    { line: 3, runnable: true, code: "f[0](x);\n" },
    { line: 10, runnable: false, code: "y;\n" },
  ]);
  expect([localLinksIn(page), anchorsIn(page)]).toEqual([["e.md#f"], ["a-b-c"]]);
});
