/**
 * Version 1 of the encoding; docs/values.md describes it in full.
 *
 * A message is plain MessagePack, or an envelope that holds a MessagePack tree and then a binary section. Only in an
 * envelope do tags exist: arrays that start with one of the strings below. No tree contains a MessagePack extension,
 * because msgpackr keeps those in a global table that belongs to the application.
 */
export const VERSION = 1;

export const Tag = {
  undefined: "\0u",
  negativeZero: "\0z",
  bigint: "\0n",
  string: "\0t",
  array: "\0a",
  irregularArray: "\0h",
  object: "\0o",
  bareObject: "\0p",
  map: "\0m",
  set: "\0s",
  date: "\0d",
  regExp: "\0r",
  binary: "\0b",
  error: "\0e",
  instance: "\0i",
} as const;

/** Whether an array that starts with `head` reads as a tag. */
export function isTagHead(head: unknown): head is string {
  return typeof head === "string" && head.charCodeAt(0) === 0;
}

/** The properties of an error that travel although they are not enumerable. */
export const ERROR_PROPERTIES: readonly string[] = ["stack", "message", "name", "cause", "errors"];

/* What the costly values add to a message's count of items, so that `maxItems` bounds time and memory. */

/** An error captures a stack trace as it is made. */
export const ERROR_ITEMS = 16;

/** Binary data needs a buffer outside the heap, and a view. */
export const BINARY_ITEMS = 4;

/** The engine parses a pattern at once. It expands each property escape, and with `i` folds whole classes. */
export function regExpItems(source: string, flags: string): number {
  const costly = /[uv]/.test(flags) ? (source.match(flags.includes("i") ? /\\[pPwW]|\[/g : /\\[pP]/g)?.length ?? 0) : 0;
  return 8 + 2 * source.length + 10_000 * costly;
}
