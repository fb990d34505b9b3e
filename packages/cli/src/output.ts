/** Resolves once standard output has taken `data`. */
export function print(data: string | Uint8Array): Promise<void> {
  // The callback gets the error too. Without a listener it would also crash the program.
  if (process.stdout.listenerCount("error") === 0) process.stdout.on("error", () => {});
  return new Promise((resolve, reject) => {
    process.stdout.write(data, (cause) => {
      if (cause) reject(new Error(`cannot write to standard output: ${cause.message}`, { cause }));
      else resolve();
    });
  });
}

/** A remark for somebody who is watching. It never reaches a file or a pipe. */
export function remark(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`${text}\n`);
}

/** Lines of left-aligned columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, i) => rows.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0));
  const line = (row: readonly string[]): string => row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join("  ");
  return rows.map((row) => `${line(row).trimEnd()}\n`).join("");
}
