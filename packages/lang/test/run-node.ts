import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Runs Node in the package's folder, where the package can import itself by name. */
export function runNode(args: string[], env: Record<string, string> = {}) {
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  const environment = { ...process.env, JCSP_DEBUG: "", ...env };
  return spawnSync(process.execPath, args, { cwd, env: environment, encoding: "utf8", timeout: 50_000 });
}
