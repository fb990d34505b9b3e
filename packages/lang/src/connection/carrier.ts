// What passes between the two ends of a connection. Within a thread they call each other; a network stands between.
import { canCarry, cannotCarryError } from "../channel/rules.js";
import { JCSPError } from "../errors.js";
import { labelOf } from "../naming.js";
import type { Subject } from "../wait/queue.js";

/** The other end left the conversation before it was closed. The end that raises this is free to have another. */
export class ConnectionAbandonedError extends JCSPError {
  override readonly name: string = "ConnectionAbandonedError";
  override readonly code: string = "JCSP_CONNECTION_ABANDONED";
}

/** The way to the server, for one conversation. Once that is over, calls are ignored. */
export interface RequestSink<Request> {
  /** Throwing refuses the request, and the conversation is as it was. */
  request(data: Request): void;
  /** The client has gone. `cause` becomes that of the server's `ConnectionAbandonedError`. */
  hangUp(cause?: unknown): void;
}

/** The way to the client, for one conversation. Once that is over, calls are ignored. */
export interface ReplySink<Reply> {
  /** Throwing refuses the reply, and the conversation is as it was. */
  reply(data: Reply, close: boolean): void;
  /** The conversation is over, and the client's `reply` throws `error`. */
  fail(error: unknown): void;
}

/** Takes a client's conversations to a server. */
export interface ConnectionCarrier<Request, Reply> {
  readonly subject: Subject;
  /** Called with true as a wait at one of the carrier's ends begins, and false as it ends. Such pairs may overlap. */
  readonly onWaiting?: ((waiting: boolean) => void) | undefined;
  /** Begins a conversation. The server hears of it with its first request. */
  dial(client: ReplySink<Reply>): RequestSink<Request>;
}

export function checkMessage(subject: Subject, data: unknown): void {
  if (!canCarry(data, false)) throw cannotCarryError(labelOf(subject), data, false);
}
