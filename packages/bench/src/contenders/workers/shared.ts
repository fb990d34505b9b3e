// What a contender's main thread and its workers have in common.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

function sharedMemory(name: string, bytes: number): SharedArrayBuffer {
  const memory = (getEnvironmentData(name) as SharedArrayBuffer | undefined) ?? new SharedArrayBuffer(bytes);
  setEnvironmentData(name, memory);
  return memory;
}

const tally = new Int32Array(sharedMemory("tally", 8));
const [COUNT, SUM] = [0, 1];

export function count(id: number): void {
  Atomics.add(tally, SUM, id);
  Atomics.add(tally, COUNT, 1);
}

/** A write may resolve just before the worker has counted it. */
export async function sumOf(n: number): Promise<number> {
  while (Atomics.load(tally, COUNT) < n) await new Promise(setImmediate);
  Atomics.store(tally, COUNT, 0);
  return Atomics.exchange(tally, SUM, 0);
}

const SPINS = 100_000;
const mailbox = sharedMemory("mailbox", 256);
/** The length of the message in `slot`, or 0 once it has been taken. */
const length = new Int32Array(mailbox, 0, 1);
export const slot = Buffer.from(mailbox, 4);

export function setLength(bytes: number): void {
  Atomics.store(length, 0, bytes);
  Atomics.notify(length, 0);
}

/** Blocks the thread while the length is `old`. It spins first, and then sleeps so that others can be measured. */
export function nextLength(old: number): number {
  for (let spins = 0; Atomics.load(length, 0) === old; spins++) if (spins > SPINS) Atomics.wait(length, 0, old);
  return Atomics.load(length, 0);
}

const STEPS = 1_000_000;
const [MULTIPLIER, INVERSE] = [1_664_525, -18_851_643];

/** A few milliseconds of arithmetic: scrambles `id`, and unscrambles it again. */
export function crunch(id: number): number {
  let state = id;
  for (let i = 0; i < STEPS; i++) state = (Math.imul(state, MULTIPLIER) + i) | 0;
  for (let i = STEPS - 1; i >= 0; i--) state = Math.imul(state - i, INVERSE);
  return state;
}
