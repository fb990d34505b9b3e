import type { Guard, Selectable } from "../wait/trigger.js";
import type { WaitOptions } from "../wait/wait.js";

/**
 * The end that begins conversations: `request` and `reply` by turns, until the server closes. A call out of turn is an
 * `IllegalStateException`. As a case of `select`, it takes the reply. Disposing of it is `abandon`.
 */
export interface ConnectionClient<in Request, out Reply = Request> extends Selectable<Reply>, Disposable {
  /**
   * Sends a request, and opens a conversation if none is open. It does not wait for the server.
   *
   * On abort: a signal that is already aborted makes it reject, and nothing is sent.
   */
  request(data: Request, options?: WaitOptions): Promise<void>;
  /**
   * Waits for the reply to the last request.
   *
   * On abort: rejects with the signal's reason. The reply is still due: call `reply` again, or `abandon`.
   */
  reply(options?: WaitOptions): Promise<Reply>;
  /** Whether the server kept the conversation open. Throws while a reply is due. */
  isOpen(): boolean;
  /** Walks out of the conversation, if there is one, which frees the server. The end can open another. */
  abandon(): void;
}

/** A client that can be a guard of an `Alternative`, ready once its reply has arrived. */
export interface AltingConnectionClient<in Request, out Reply = Request>
  extends ConnectionClient<Request, Reply>,
    Guard<Reply> {
  /** Whether `reply` would end at once. */
  pending(): boolean;
}

/** One of several clients. Each process needs its own. */
export interface SharedConnectionClient<in Request, out Reply = Request>
  extends AltingConnectionClient<Request, Reply> {
  duplicate(): SharedConnectionClient<Request, Reply>;
}

/**
 * The end that answers: `request` and `reply` by turns. A call out of turn is an `IllegalStateException`. As a case of
 * `select`, it takes the request. Disposing of it is `abandon`.
 */
export interface ConnectionServer<out Request, in Reply = Request> extends Selectable<Request>, Disposable {
  /**
   * Waits for the open conversation's next request or, if none is open, for any client's first. If the client has left
   * the open conversation, it throws `ConnectionAbandonedError`, once, and the server is free for the next.
   *
   * On abort: rejects with the signal's reason and takes nothing.
   */
  request(options?: WaitOptions): Promise<Request>;
  /** Answers the last request, and keeps the conversation open unless `close`. It does not wait for the client. */
  reply(data: Reply, close?: boolean): Promise<void>;
  /** The same as `reply(data, true)`. */
  replyAndClose(data: Reply): Promise<void>;
  /** Walks out of the conversation, if there is one. The client's `reply` throws `ConnectionAbandonedError`. */
  abandon(): void;
}

/** The only server. It can be a guard of an `Alternative`, ready once a request has arrived. */
export interface AltingConnectionServer<out Request, in Reply = Request>
  extends ConnectionServer<Request, Reply>,
    Guard<Request> {
  /** Whether `request` would end at once. */
  pending(): boolean;
}

/** One of several servers. Each process needs its own. */
export interface SharedConnectionServer<out Request, in Reply = Request> extends ConnectionServer<Request, Reply> {
  duplicate(): SharedConnectionServer<Request, Reply>;
}

/** A connection for one client and one server. */
export interface One2OneConnection<Request, Reply = Request> {
  client(): AltingConnectionClient<Request, Reply>;
  server(): AltingConnectionServer<Request, Reply>;
}

/** A connection for any number of clients and one server. */
export interface Any2OneConnection<Request, Reply = Request> {
  /** A new end each time. */
  client(): SharedConnectionClient<Request, Reply>;
  server(): AltingConnectionServer<Request, Reply>;
}

/** A connection for one client and any number of servers. */
export interface One2AnyConnection<Request, Reply = Request> {
  client(): AltingConnectionClient<Request, Reply>;
  /** A new end each time. */
  server(): SharedConnectionServer<Request, Reply>;
}

/** A connection for any number of clients and servers. */
export interface Any2AnyConnection<Request, Reply = Request> {
  /** A new end each time. */
  client(): SharedConnectionClient<Request, Reply>;
  /** A new end each time. */
  server(): SharedConnectionServer<Request, Reply>;
}
