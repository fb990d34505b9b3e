import { JCSPError } from "../errors.js";

/** A run of `explore` failed. `cause` is what the scenario threw, a `DeadlockError` or a `StepLimitError`. */
export class ExplorationError extends JCSPError {
  override readonly name: string = "ExplorationError";
  override readonly code: string = "JCSP_EXPLORATION_FAILED";
  /** `explore(scenario, { seed, runs: 1 })` repeats the run. */
  readonly seed: number;
  /** Which run it was, counted from 1. */
  readonly run: number;
  /** The last operations, oldest first, a line each. */
  readonly trace: readonly string[];

  constructor(message: string, details: { seed: number; run: number; trace: readonly string[]; cause: unknown }) {
    super(message, { cause: details.cause });
    this.seed = details.seed;
    this.run = details.run;
    // The message has it already, and test runners print every enumerable property.
    this.trace = details.trace;
    Object.defineProperty(this, "trace", { enumerable: false });
  }
}

/** A run took `maxSteps` steps without ending. */
export class StepLimitError extends JCSPError {
  override readonly name: string = "StepLimitError";
  override readonly code: string = "JCSP_STEP_LIMIT";
}
