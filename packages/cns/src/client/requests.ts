import { type Answer, type Request, WINDOW } from "../protocol/messages.js";
import type { Line } from "./line.js";

/** One request, from when it is made until it is answered, through any number of logons. */
export interface Call {
  /** Asked for at each sending, so that it can use the key that the name has by then. */
  request(): Request;
  answered(answer: Answer): void;
  /** It has been sent, and may take effect. */
  sent?(): void;
  /** Its server has gone without answering. */
  interrupted?(): void;
  /** It restores a name, so it goes before all the others and belongs to one logon only. */
  readonly restoring?: boolean;
}

/** A client's unanswered requests, sent in order and no more than a window at a time. */
export class Requests {
  /** In the order they were made, each with how to withdraw it once the server has it waiting. */
  #calls = new Map<Call, (() => void) | undefined>();
  #unsent: Call[] = [];
  #nextUnsent = 0;
  readonly #inWindow = new Set<Call>();
  #line: Line | undefined;

  get connected(): boolean {
    return this.#line !== undefined;
  }

  add(call: Call): void {
    this.#calls.set(call, undefined);
    if (this.#line === undefined) return;
    this.#unsent.push(call);
    this.#pump();
  }

  /** Its answer, if one comes, is dropped. */
  withdraw(call: Call): void {
    this.#calls.get(call)?.();
    this.#calls.delete(call);
  }

  up(line: Line, restoring: readonly Call[]): void {
    this.#unsent = [...restoring, ...this.#calls.keys()];
    this.#nextUnsent = 0;
    this.#calls = new Map(this.#unsent.map((call) => [call, undefined]));
    this.#line = line;
    this.#pump();
  }

  down(): void {
    const interrupted = [...this.#inWindow];
    this.#line = undefined;
    this.#unsent = [];
    this.#inWindow.clear();
    this.#calls = new Map([...this.#calls.keys()].filter((call) => !call.restoring).map((call) => [call, undefined]));
    for (const call of interrupted) call.interrupted?.();
  }

  #pump(): void {
    while (this.#line !== undefined && this.#inWindow.size < WINDOW && this.#nextUnsent < this.#unsent.length) {
      const call = this.#unsent[this.#nextUnsent++] as Call;
      if (this.#calls.has(call)) this.#send(this.#line, call);
    }
    if (this.#nextUnsent * 2 < this.#unsent.length) return;
    this.#unsent = this.#unsent.slice(this.#nextUnsent);
    this.#nextUnsent = 0;
  }

  #send(line: Line, call: Call): void {
    this.#inWindow.add(call);
    const cancel = line.send(call.request(), (answer) => {
      if (this.#line !== line) return;
      this.#inWindow.delete(call);
      if (!answer.waiting) {
        if (this.#calls.delete(call)) call.answered(answer);
      } else if (this.#calls.has(call)) this.#calls.set(call, cancel);
      else cancel();
      this.#pump();
    });
    call.sent?.();
  }
}
