import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/**
 * A folder with these files in it, which is removed when the test ends.
 * @param {Record<string, string | Uint8Array>} files By their paths within it.
 */
export function folderWith(files) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "jcsp-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}
