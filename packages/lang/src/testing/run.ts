/**
 * One run of a scenario. A step is one task: a completion, a timer or a turn of the event loop. Between two steps the
 * real event loop turns once, so each step's promise continuations have all run before the next is chosen.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import timers from "node:timers";
import { Labels } from "../debug/labels.js";
import { Recorder } from "../debug/recorder.js";
import { takeSnapshot } from "../debug/snapshot.js";
import { explainDeadlock, explainWaits } from "../debug/text.js";
import { DeadlockError } from "../errors.js";
import { type CSProcess, runProcess } from "../process/process.js";
import { Clock } from "./clock.js";
import { StepLimitError } from "./errors.js";
import type { World } from "./globals.js";
import { seededRandom } from "./random.js";
import type { RejectionOwner } from "./rejections.js";
import { Schedule } from "./schedule.js";
import { Trace } from "./trace.js";

/** After this many steps at one instant, time creeps on, or processes that never stop talking would stop every timer. */
const BUSY_STEPS = 1000;
const BUSY_STEPS_PER_MS = 10;
/** How long unreferenced timers, such as heartbeats, may go on alone without ending any operation. */
const QUIET_MS = 600_000;
const QUIET_STEPS = 20_000;
/** How long, in real time, a promise from outside is given before a run that has nothing else to do is a deadlock. */
const OUTSIDE_MS = 500;
const OUTSIDE_POLL_MS = 5;

// Taken now: these must stay real, whatever replaces them later.
export const { setImmediate: realImmediate, setTimeout: realTimeout } = timers;

/** The run that the running code belongs to, callbacks included. */
export const runs = new AsyncLocalStorage<Run>();

export class Run implements World, RejectionOwner {
  readonly schedule: Schedule;
  readonly clock: Clock;
  readonly random: () => number;
  readonly recorder: Recorder;
  readonly unhandled = new Map<Promise<unknown>, unknown>();
  readonly #trace = new Trace();
  readonly #maxSteps: number;
  #finished = false;
  #failure: { readonly error: unknown } | undefined;
  #busySteps = 0;
  #waitedForOutside = 0;
  #lastProgress: { readonly time: number; readonly step: number };

  constructor(seed: number, maxSteps: number) {
    this.schedule = new Schedule(seededRandom(seed));
    this.random = seededRandom(~seed);
    this.clock = new Clock(this.schedule);
    this.#maxSteps = maxSteps;
    this.#lastProgress = { time: this.clock.now, step: 0 };
    this.recorder = new Recorder({
      keepAll: true,
      covers: () => runs.getStore() === this,
      onOperation: (operation) => this.#trace.add(operation, this.clock.elapsed),
    });
  }

  /** Resolves with how the run failed, if it did. Whatever is unfinished then is never resumed. */
  execute(scenario: CSProcess, signal: AbortSignal | undefined): Promise<{ readonly error: unknown } | undefined> {
    return new Promise((resolve) => {
      const turn = (): void => {
        if (this.#finished || this.#failure || signal?.aborted) resolve(this.#failure ?? this.#unhandledRejection());
        else if (this.#step()) realImmediate(turn);
        else realTimeout(turn, OUTSIDE_POLL_MS);
      };
      runs.run(this, () => {
        runProcess(scenario, { signal: new AbortController().signal }, 0).then(
          () => (this.#finished = true),
          (error) => this.fail(error),
        );
        realImmediate(turn);
      });
    });
  }

  complete(settle: () => void): void {
    this.#noteProgress();
    this.schedule.add(settle);
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
  }

  traceLines(): string[] {
    return this.#trace.lines(this.recorder.processes);
  }

  /** Returns false if there was nothing to do but wait for the world outside. */
  #step(): boolean {
    const task = this.schedule.next() ?? this.#jump();
    if (task === undefined) return this.#giveUp();
    this.#waitedForOutside = 0;
    if (this.schedule.steps > this.#maxSteps) {
      this.fail(this.#stepLimitError());
      return true;
    }
    if (++this.#busySteps > BUSY_STEPS && this.#busySteps % BUSY_STEPS_PER_MS === 0) {
      this.clock.advanceTo(this.clock.now + 1);
    }
    try {
      task();
    } catch (error) {
      this.fail(error);
    }
    return true;
  }

  /** Moves time on to the next timer, if that could still lead anywhere. */
  #jump(): (() => void) | undefined {
    const { clock, schedule } = this;
    const due = clock.pending.firstKey;
    const { time, step } = this.#lastProgress;
    const hopeless = due - time > QUIET_MS || schedule.steps - step > QUIET_STEPS;
    if (clock.referenced === 0 && hopeless) return undefined;
    this.#busySteps = 0;
    clock.advanceTo(due);
    if (clock.referenced > 0) this.#noteProgress();
    return schedule.next();
  }

  #noteProgress(): void {
    this.#lastProgress = { time: this.clock.now, step: this.schedule.steps };
  }

  #giveUp(): boolean {
    const mayAwaitOutside = [...this.recorder.processes].some(
      ({ waits, children, otherPromises }) => otherPromises > 0 || waits.size + children.size === 0,
    );
    this.#waitedForOutside += OUTSIDE_POLL_MS;
    if (mayAwaitOutside && this.#waitedForOutside <= OUTSIDE_MS) return false;
    // A rejection that nobody saw is likelier to be the fault than the deadlock that followed from it.
    this.#failure ??= this.#unhandledRejection() ?? { error: this.#deadlockError() };
    return true;
  }

  /** Asked only at the end: a schedule can delay the code that is about to handle a rejection. */
  #unhandledRejection(): { readonly error: unknown } | undefined {
    for (const error of this.unhandled.values()) return { error };
    return undefined;
  }

  #deadlockError(): DeadlockError {
    const snapshot = takeSnapshot(this.recorder, "halt");
    const labels = new Labels(snapshot);
    const ids = new Set(snapshot.deadlock?.processes);
    const stuck = snapshot.processes.filter(({ id, state }) => ids.has(id) && state !== "joining");
    const who = stuck.length === 1 ? labels.of(stuck[0]?.id as string) : `${stuck.length} processes`;
    const names = stuck.map(({ name }) => name);
    return new DeadlockError(`deadlock: nothing is left that could wake ${who}${explainDeadlock(snapshot)}`, names);
  }

  #stepLimitError(): StepLimitError {
    return new StepLimitError(
      `the scenario has not ended after ${this.#maxSteps} steps and ${this.clock.elapsed} ms of virtual time: ` +
        "it loops for ever, or waits while a repeating timer runs, or needs a higher maxSteps" +
        explainWaits(takeSnapshot(this.recorder, "guess")),
    );
  }
}
