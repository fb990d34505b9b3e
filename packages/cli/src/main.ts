import { printable } from "@jcsp/net/extend";
import { Interrupted } from "./interrupt.js";
import { program } from "./program.js";

program()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = error instanceof Interrupted ? error.exitCode : 1;
    if (!(error instanceof Interrupted)) process.stderr.write(`jcsp: ${oneLine(error)}\n`);
  });

function oneLine(error: unknown): string {
  const cause: unknown = error instanceof AggregateError ? (error.errors[0] ?? error) : error;
  return printable((cause instanceof Error ? cause.message : String(cause)).replace(/\s*\n\s*/g, " "));
}
