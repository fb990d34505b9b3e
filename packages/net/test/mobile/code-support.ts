import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

/** A new folder that holds `files`, and has JCSP installed. */
export function project(files: Record<string, string>) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "jcsp-project-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  mkdirSync(join(folder, "node_modules/@jcsp"), { recursive: true });
  for (const name of ["lang", "net"]) {
    symlinkSync(fileURLToPath(new URL(`../../../${name}`, import.meta.url)), join(folder, "node_modules/@jcsp", name));
  }
  return {
    folder,
    path: (name: string) => join(folder, name),
    /** Loads a module as Node does, not as the test runner would. */
    load: (name: string) => createRequire(import.meta.url)(join(folder, name)),
  };
}
