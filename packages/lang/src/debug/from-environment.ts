// The main entry point imports this on Node, as "#environment". Elsewhere it gets no-environment.ts.
import { enableDebug, isDebugEnabled, onDeadlock, snapshot } from "./control.js";

function isRequested(): boolean {
  try {
    return !["", "0", "false"].includes(process.env.JCSP_DEBUG ?? "");
  } catch {
    // Deno, without permission to read the environment.
    return false;
  }
}

try {
  if (isRequested()) enableDebug();
} catch (error) {
  console.warn(`JCSP_DEBUG is ignored: ${(error as Error).message}`);
}

// A tool that was loaded before the program, such as `jcsp inspect`, cannot tell which copies of this package the
// program will reach, so each introduces itself. The tool may be of another release: the key versions what it is given.
const observer: unknown = Reflect.get(globalThis, Symbol.for("jcsp.debug.observer.v1"));
if (typeof observer === "function") observer({ enableDebug, isDebugEnabled, onDeadlock, snapshot });
