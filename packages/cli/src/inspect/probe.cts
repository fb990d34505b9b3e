/**
 * Loaded into the inspected program before its own code. It imports no JCSP package and makes no promise, so nothing
 * of it can be traced, and it holds nothing that keeps the program alive or that counts as work left to do.
 *
 * Each byte on descriptor 3 asks for one report, which goes back as a line of JSON. Reports that must not be lost when
 * the program ends are written synchronously to descriptor 4, where they cannot land inside a half-written one.
 */
import type * as Debug from "@jcsp/lang/debug";
import fs = require("node:fs");
import net = require("node:net");
import threads = require("node:worker_threads");
import type { Report } from "./traced-program.js";

type Library = Pick<typeof Debug, "enableDebug" | "isDebugEnabled" | "onDeadlock" | "snapshot">;

const ORPHAN_GRACE = 5000;

function install(): void {
  const guess = process.env.JCSP_INSPECT === "guess";
  // The program's own children are not inspected.
  delete process.env.JCSP_INSPECT;
  process.execArgv.splice(0, 2);

  // The program may put others in their place, as `explore` does.
  const { setImmediate, setTimeout } = globalThis;
  const now = performance.now.bind(performance);
  const libraries: Library[] = [];
  const requests = new net.Socket({ fd: 3 }).unref();
  let asked = false;

  function report(kind: Report["kind"], deadlocked?: Library, deadlock?: Debug.Snapshot): string {
    const began = now();
    const snapshots = libraries.map((library) => {
      if (library === deadlocked) return deadlock;
      return library.isDebugEnabled() ? library.snapshot({ guess }) : null;
    });
    const body = JSON.stringify(snapshots);
    return `{"kind":"${kind}","at":${began},"cost":${now() - began},"snapshots":${body}}\n`;
  }

  function answer(): void {
    if (!asked || libraries.length === 0) return;
    asked = false;
    requests.write(report("sample"));
  }

  function insist(line: string): void {
    try {
      fs.writeFileSync(4, line);
    } catch {
      // The inspector has gone, which is no fault of the program's.
    }
  }

  function observe(library: Library): void {
    library.enableDebug();
    library.onDeadlock((snapshot) => insist(report("deadlock", library, snapshot)));
    libraries.push(library);
    insist(report("loaded"));
    setImmediate(answer).unref();
  }

  Object.defineProperty(globalThis, Symbol.for("jcsp.debug.observer.v1"), { value: observe });
  process.on("exit", () => libraries.length > 0 && insist(report("exit")));
  requests.on("data", () => {
    asked = true;
    answer();
  });
  requests.on("error", () => {});
  // The inspector closes this only by dying.
  requests.on("close", () => {
    setTimeout(() => process.kill(process.pid, "SIGKILL"), ORPHAN_GRACE).unref();
    process.kill(process.pid, "SIGTERM");
  });
}

if (threads.isMainThread && process.env.JCSP_INSPECT !== undefined) install();
