import { Agenda } from "./agenda.js";

/** The host runs the tasks of one lane in order, so a schedule must too. */
export type Lane = "turn" | "timer";

/**
 * Orders the tasks that are ready. Each is put off by a random number of steps, mostly few and now and then hundreds,
 * since some bugs need processes in lockstep and others need one left far behind. The mixture differs from run to
 * run. Every delay is finite, so no task is starved.
 */
export class Schedule {
  readonly #random: () => number;
  readonly #ready = new Agenda<() => void>();
  readonly #lastInLane: Record<Lane, number> = { turn: 0, timer: 0 };
  readonly #delayedShare: number;
  readonly #longestDelay: number;
  #steps = 0;

  constructor(random: () => number) {
    this.#random = random;
    this.#delayedShare = this.#pick([0.1, 0.3, 0.6, 1]);
    this.#longestDelay = this.#pick([4, 16, 64, 512]);
  }

  get steps(): number {
    return this.#steps;
  }

  add(task: () => void, lane?: Lane): void {
    const delay = this.#random() < this.#delayedShare ? this.#longestDelay ** this.#random() : this.#random();
    let due = this.#steps + delay;
    if (lane !== undefined) due = this.#lastInLane[lane] = Math.max(due, this.#lastInLane[lane]);
    this.#ready.add(due, task);
  }

  next(): (() => void) | undefined {
    const task = this.#ready.take();
    if (task !== undefined) this.#steps++;
    return task;
  }

  shuffle(items: unknown[]): void {
    for (let last = items.length - 1; last > 0; last--) {
      const other = Math.floor(this.#random() * (last + 1));
      [items[last], items[other]] = [items[other], items[last]];
    }
  }

  #pick(choices: readonly number[]): number {
    return choices[Math.floor(this.#random() * choices.length)] as number;
  }
}
