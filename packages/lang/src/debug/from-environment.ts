// The main entry point imports this on Node, as "#environment". Elsewhere it gets no-environment.ts.
import { enableDebug } from "./control.js";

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
