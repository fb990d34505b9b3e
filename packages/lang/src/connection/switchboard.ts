/**
 * A connection has one conversation at a time. The others wait in order of their first requests, one request each.
 * The current one is offered to the servers through `openings`, and then belongs to the server that took it.
 */
import { IllegalStateException } from "../errors.js";
import { labelOf } from "../naming.js";
import type { Subject } from "../wait/queue.js";
import { type ConnectionCarrier, checkMessage, type ReplySink, type RequestSink } from "./carrier.js";
import { Mailbox } from "./mailbox.js";

/** @internal The server end that has taken a conversation. */
export interface Host<Request, Reply> {
  begin(conversation: Conversation<Request, Reply>): void;
  receive(data: Request): void;
  /** Makes the server's next request throw `error`, or `ConnectionAbandonedError` with this `cause`. */
  lose(why: Loss): void;
}

/** @internal */
export type Loss = { readonly error: unknown } | { readonly cause: unknown };

/** @internal */
export interface Conversation<Request, Reply> {
  readonly client: ReplySink<Reply>;
  turn: "client" | "server" | "over";
  host?: Host<Request, Reply>;
  loss?: Loss;
}

/** Where a connection's clients meet its servers. It is the carrier for clients in the same thread. */
export class ConnectionSwitchboard<Request, Reply = Request> implements ConnectionCarrier<Request, Reply> {
  readonly subject: Subject;
  readonly onWaiting: ((waiting: boolean) => void) | undefined;
  /** @internal */ readonly openings: Mailbox<Request, Host<Request, Reply>>;
  readonly #queued = new Map<Conversation<Request, Reply>, Request>();
  #current: Conversation<Request, Reply> | undefined;
  #failure: { readonly error: unknown } | undefined;

  /** Give `onWaiting` if the clients are outside this thread, so that a waiting server is not taken to be stuck. */
  constructor(name?: string, onWaiting?: (waiting: boolean) => void) {
    this.subject = { kind: onWaiting === undefined ? "connection" : "network connection", name };
    this.onWaiting = onWaiting;
    this.openings = new Mailbox(this.subject, onWaiting);
  }

  /** A request out of turn throws `IllegalStateException`, so a conversation never holds more than one. */
  dial(client: ReplySink<Reply>): RequestSink<Request> {
    const conversation: Conversation<Request, Reply> = { client, turn: "client" };
    return {
      request: (data) => this.#request(conversation, data),
      hangUp: (cause) => this.#drop(conversation, { cause }),
    };
  }

  /** Ends every conversation, for good: waiting and later calls of clients and servers throw `error`. */
  fail(error: unknown): void {
    if (this.#failure !== undefined) return;
    const failure = { error };
    this.#failure = failure;
    const conversations = [...this.#queued.keys(), ...(this.#current ? [this.#current] : [])];
    for (const conversation of conversations) {
      if (conversation.turn !== "over") conversation.client.fail(error);
      this.#drop(conversation, failure);
    }
    const refuse = (): never => {
      this.openings.put(refuse);
      throw error;
    };
    // Failing them directly keeps the letter, which posts itself again, from recursing once for each.
    for (const waiter of this.openings.waiters.toArray()) if (waiter.takes) waiter.fail(error);
    this.openings.put(refuse);
  }

  /** @internal The current conversation is over, so the next can open. */
  next(): void {
    if (this.#current !== undefined) this.#current.turn = "over";
    this.#current = undefined;
    if (this.#failure !== undefined) return;
    const [first] = this.#queued;
    if (first === undefined) return;
    const [conversation, data] = first;
    this.#queued.delete(conversation);
    this.#current = conversation;
    this.openings.put((host) => {
      conversation.host = host;
      host.begin(conversation);
      return data;
    });
  }

  #request(conversation: Conversation<Request, Reply>, data: Request): void {
    if (conversation.turn === "over") return;
    if (conversation.turn === "server") {
      throw new IllegalStateException(`the server of ${labelOf(this.subject)} was sent a request out of turn`);
    }
    checkMessage(this.subject, data);
    conversation.turn = "server";
    if (this.#failure !== undefined) {
      conversation.turn = "over";
      conversation.client.fail(this.#failure.error);
    } else if (conversation.host !== undefined) {
      conversation.host.receive(data);
    } else {
      this.#queued.set(conversation, data);
      if (this.#current === undefined) this.next();
    }
  }

  #drop(conversation: Conversation<Request, Reply>, loss: Loss): void {
    if (conversation.turn === "over") return;
    conversation.turn = "over";
    conversation.loss = loss;
    this.#queued.delete(conversation);
    if (conversation.host !== undefined) {
      conversation.host.lose(loss);
    } else if (conversation === this.#current && !this.openings.isPromised) {
      this.openings.clear();
      this.next();
    }
  }
}
