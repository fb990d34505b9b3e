// What the command tells its page. The two are built together, and the link's path names this format's version.
import type { Action } from "@jcsp/lang/debug";

export const LINK_PATH = "link-v1";
/** A page writes to this channel the location of its own input of `View`s. */
export const VISITS = 10;

export interface View {
  readonly script: string;
  /** `starting` lasts until the program has loaded the library. */
  readonly phase: "starting" | "running" | "ended";
  /** How it ended, such as "exited with code 0". */
  readonly outcome: string | null;
  readonly picture: Picture;
}

/** A process network, ready to draw. Every id that it mentions is one of its parts. */
export interface Picture {
  /** Processes come first, each after its parent. */
  readonly parts: readonly Part[];
  readonly links: readonly Link[];
  /** Empty if there is no deadlock, or if it has no known cycle. */
  readonly cycle: readonly Step[];
  /** How many parts and links were left out to keep within the limits. */
  readonly omitted: number;
}

export type Part = Process | Meeting;

export interface Process {
  /** `outside` stands for all code that is no process. */
  readonly kind: "process" | "outside";
  readonly id: string;
  readonly name: string;
  readonly parent: string | null;
  readonly state: "running" | "sleeping" | "blocked" | "joining" | "stuck";
  readonly waits: readonly Wait[];
}

export interface Wait {
  /** Such as "to read jobs or for a timer". */
  readonly what: string;
  readonly source: string | null;
  readonly milliseconds: number;
}

/** Something at which processes meet. */
export interface Meeting {
  readonly kind: "channel" | "barrier" | "other";
  readonly id: string;
  readonly name: string;
  /** Such as "any2one channel" or "bucket". */
  readonly type: string;
  readonly state: "open" | "poisoned" | "closed";
  /** Messages so far or, for other than a channel, completed waits. */
  readonly count: number;
  /** The same for each second, of late. */
  readonly rate: number;
  readonly buffer: { readonly size: number; readonly capacity: number | null } | null;
}

export interface Link {
  readonly process: string;
  readonly meeting: string;
  readonly action: Action;
  readonly waiting: boolean;
}

/** One process of a deadlock's cycle. It waits for the next step's, and the last for the first. */
export interface Step {
  readonly process: string;
  /** Null if it waits for the next process to end. */
  readonly meeting: string | null;
  readonly text: string;
  readonly source: string | null;
}

export const NO_PICTURE: Picture = { parts: [], links: [], cycle: [], omitted: 0 };

export function isProcess(part: Part): part is Process {
  return part.kind === "process" || part.kind === "outside";
}
