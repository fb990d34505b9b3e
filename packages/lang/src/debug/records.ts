/**
 * What is remembered about a running program. No record refers strongly to anything of the program's own, so tracing
 * keeps nothing alive.
 */
import type { Subject } from "../wait/queue.js";
import type { Wait } from "../wait/wait.js";
import type { Action } from "./types.js";

export class ProcessRecord {
  /** Its calls that have not ended. */
  readonly waits = new Set<WaitRecord>();
  /** The children that it waits for. */
  readonly children = new Set<ProcessRecord>();
  /** Unsettled promises that it made while it had a call open. It may be awaiting one of those instead. */
  otherPromises = 0;
  /** The other party of its latest rendezvous. */
  partner: ProcessRecord | undefined;
  newestCalls: WeakRef<Map<ProcessRecord, Wait>> | undefined;
  ended = false;

  constructor(
    readonly id: string,
    readonly name: string,
    /** Undefined for a background process. */
    readonly index: number | undefined,
    public parent: ProcessRecord | undefined,
  ) {
    if (index !== undefined) parent?.children.add(this);
  }

  /** Itself or, once it has ended, the process that was waiting for it, which is taken to have its ends back. */
  get heir(): ProcessRecord | undefined {
    if (!this.ended) return this;
    let heir = this.parent;
    while (heir?.ended) heir = heir.parent;
    return heir;
  }

  get inBackground(): boolean {
    return this.index === undefined || this.parent?.inBackground === true;
  }

  isInside(other: ProcessRecord): boolean {
    return this === other || (this.index !== undefined && this.parent?.isInside(other) === true);
  }

  end(): void {
    this.ended = true;
    this.parent?.children.delete(this);
    this.parent = this.index === undefined ? undefined : this.heir;
    this.partner = undefined;
    this.waits.clear();
    this.newestCalls?.deref()?.delete(this);
  }
}

/** A channel, a barrier, or anything else that has queues. */
export class SubjectRecord {
  readonly kind: string;
  readonly name: string | undefined;
  readonly subject: WeakRef<Subject>;
  readonly ends: Readonly<Record<Action, EndRecord>> = {
    read: new EndRecord(this, "read"),
    write: new EndRecord(this, "write"),
    wait: new EndRecord(this, "wait"),
  };
  usedByProcess = false;
  /** The background process that a wait here joins. */
  process: ProcessRecord | undefined;
  /** The first half of a rendezvous whose second half is about to be reported. */
  halfMet: EndRecord | undefined;

  constructor(
    readonly id: string,
    subject: Subject,
    /** Whether something other than a process of this program can end a wait here. */
    readonly external: boolean,
    /** Undefined unless it is a channel. */
    readonly channelType: string | undefined,
  ) {
    this.kind = subject.kind;
    this.name = subject.name;
    this.subject = new WeakRef(subject);
  }
}

/** One way to use a subject, and who has been seen to use it so. */
export class EndRecord {
  shared = true;
  completions = 0;
  /** Who completed an operation here last. */
  latest: ProcessRecord | undefined;
  /** Whether code that is no process has used it: only to set things up, or since processes came to the subject. */
  outside: "never" | "first" | "since" = "never";
  /** The name of a user that has ended. */
  formerUser: string | undefined;
  #users = new Set<ProcessRecord>();
  #tidyAt = 8;

  constructor(
    readonly owner: SubjectRecord,
    readonly action: Action,
  ) {}

  /** The end whose users can end a wait at this one. */
  get opposite(): EndRecord {
    return this.owner.ends[this.action === "read" ? "write" : this.action === "write" ? "read" : "wait"];
  }

  addUser(process: ProcessRecord | undefined): void {
    if (process === undefined) {
      this.outside = this.owner.usedByProcess ? "since" : "first";
      return;
    }
    this.owner.usedByProcess = true;
    if (this.#users.add(process).size >= this.#tidyAt) this.#tidyAt = 2 * this.users().length + 8;
  }

  /** The users, with each that has ended replaced by its heir. */
  users(): ProcessRecord[] {
    for (const user of this.#users) {
      if (!user.ended) continue;
      this.#users.delete(user);
      this.formerUser = user.name;
      if (user.heir !== undefined) this.#users.add(user.heir);
    }
    return [...this.#users];
  }
}

/** A call that has not ended. */
export class WaitRecord {
  readonly wait: WeakRef<Wait>;
  readonly since = Date.now();
  /** Where it has queued, or has a sentry. */
  readonly ends = new Set<EndRecord>();
  timed = false;
  /** Whether anything has asked for its result. */
  awaited = false;

  constructor(
    wait: Wait,
    readonly process: ProcessRecord | undefined,
    /** The set that holds it. */
    readonly home: Set<WaitRecord>,
  ) {
    this.wait = new WeakRef(wait);
    home.add(this);
  }
}
