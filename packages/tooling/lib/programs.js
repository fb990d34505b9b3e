import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

/**
 * Runs a Node program as an OS process, which is killed when the test ends.
 * @param {URL | string} script
 * @param {string[]} [args]
 * @param {{ env?: Record<string, string>, cwd?: string, nodeArgs?: string[], rawOutput?: boolean }} [options]
 *   With `rawOutput` the caller reads `child.stdout` itself.
 */
export function startProgram(script, args = [], { env, cwd, nodeArgs = [], rawOutput = false } = {}) {
  const file = script instanceof URL ? fileURLToPath(script) : script;
  const child = spawn(process.execPath, [...nodeArgs, file, ...args], { cwd, env: { ...process.env, ...env } });
  /** @type {string[]} */
  const lines = [];
  let stderr = "";
  let ended = false;
  let read = 0;
  /** @type {Set<() => void>} */
  const waiting = new Set();
  const wake = () => waiting.forEach((resume) => resume());
  child.stdin.on("error", () => {});
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
    wake();
  });
  if (!rawOutput) {
    createInterface(child.stdout).on("line", (line) => {
      lines.push(line);
      wake();
    });
  }
  /** @type {Promise<{ code: number | null, signal: string | null, lines: string[], stderr: string }>} */
  const exited = new Promise((resolve) => {
    child.on("close", (code, signal) => {
      ended = true;
      wake();
      resolve({ code, signal, lines, stderr });
    });
  });
  onTestFinished(() => void child.kill("SIGKILL"));

  /**
   * Resolves to the first truthy result of `look`, which is tried whenever the program prints.
   * @template T
   * @param {() => T} look
   * @returns {Promise<NonNullable<T>>}
   */
  function until(look) {
    return new Promise((resolve, reject) => {
      const check = () => {
        const found = look();
        if (found) resolve(found);
        else if (ended) reject(new Error(`the program ended first; it said: ${stderr}`));
        if (found || ended) waiting.delete(check);
      };
      waiting.add(check);
      check();
    });
  }

  return {
    child,
    lines,
    exited,
    /** The next line of its standard output. */
    nextLine: () => until(() => lines.length > read).then(() => lines[read++]),
    /** The first match in its standard error. @param {RegExp} pattern */
    says: (pattern) => until(() => pattern.exec(stderr)),
  };
}
