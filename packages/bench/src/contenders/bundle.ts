import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { rolldown } from "rolldown";
import type { Work } from "./work.js";

/** Bundles and minifies for a browser, with the bundler that Vite uses, and runs the result to check it. */
export async function gzipped(): Promise<Work> {
  const input = fileURLToPath(new URL("./bundled-program.js", import.meta.url));
  const [{ code }] = (await (await rolldown({ input, platform: "browser" })).generate({ minify: true })).output;
  const { run } = (await import(
    `data:text/javascript,${encodeURIComponent(code)}`
  )) as typeof import("./bundled-program.js");
  return async (n) => ({ checksum: await run(n), figure: gzipSync(code, { level: 9 }).length });
}
