/**
 * The node's side of an output end. Writes wait here in order, already encoded.
 *
 * A write leaves in one of two ways. Within a window it goes as ASYNC_SEND and resolves at once, and stays "unread"
 * until its CREDIT. Otherwise it goes as SEND and is claimed until the input answers: only the input can say whether
 * it happened. At most one SEND is unanswered, so an answer needs no sequence number.
 */
import { IllegalStateException, type WaitOptions } from "@jcsp/lang";
import {
  canCarry,
  cannotCarryError,
  checkStrength,
  poisonError,
  type Waiter,
  WaitQueue,
  waitFor,
} from "@jcsp/lang/extend";
import { NetChannelLocation } from "../address/location.js";
import { type Delivery, JCSPNetworkException, NetworkPoisonException } from "../errors.js";
import type { NodeRuntime } from "../node/runtime.js";
import { decodeFailure } from "../wire/record.js";
import { encodeMessage, type FilterTx } from "./filters.js";
import { ASYNC_SEND, MESSAGE_OVERHEAD_BYTES, POISON, RETRACT, SEND } from "./frames.js";
import type { Peer } from "./peer.js";
import { Window } from "./window.js";

export interface OutputSettings {
  readonly name: string | undefined;
  readonly immunity: number;
  readonly shared: boolean;
  readonly int: boolean;
  readonly filter: FilterTx;
}

/** A waiting write, or with no payload a `flush`. */
interface Request {
  readonly payload: Uint8Array | undefined;
  readonly asynchronous: boolean;
}

/** The SEND that awaits its answer. */
interface InFlight {
  readonly waiter: Waiter<void>;
  readonly weight: number;
  /** What to reject with if the input gives the value back. */
  retraction: { readonly reason: unknown } | undefined;
}

export class OutputPort {
  readonly index: number;
  readonly target: number;
  readonly peer: Peer;
  readonly location: NetChannelLocation;
  readonly label: string;
  readonly settings: OutputSettings;
  readonly window: Window;
  readonly #runtime: NodeRuntime;
  readonly #waiting: WaitQueue<void>;
  #inFlight: InFlight | undefined;
  /** Why a value whose write had resolved was not delivered. The next write or flush reports it. */
  #lateFailure: unknown;
  /** Makes the error for every later write, once the output is poisoned, broken or destroyed. */
  #failure: (() => unknown) | undefined;
  #strength = 0;
  /** Whether the input will never answer again. */
  #inputGone = false;
  #released = false;

  constructor(runtime: NodeRuntime, peer: Peer, target: number, settings: OutputSettings) {
    this.#runtime = runtime;
    this.peer = peer;
    this.window = new Window(peer);
    this.target = target;
    this.settings = settings;
    this.location = new NetChannelLocation(peer.link.getRemoteNodeID(), target);
    const place = `${peer.link.label}/${target}`;
    this.label = settings.name === undefined ? `channel "${place}"` : `channel "${settings.name}" at ${place}`;
    const hold = runtime.keepAlive.holder();
    const subject = { kind: "channel", name: settings.name ?? place };
    this.#waiting = new WaitQueue(subject, () => hold(this.#waiting.length > 0));
    this.index = runtime.channels.ends.allocate();
    runtime.channels.ends.set(this.index, this);
    peer.outputs.add(this);
    if (!peer.link.isOpen()) this.linkLost();
  }

  write(value: unknown, asynchronous: boolean, options: WaitOptions | undefined): Promise<void> {
    return waitFor<void>({ enqueue: (waiter) => this.#enqueueWrite(waiter, value, asynchronous) }, options);
  }

  flush(options: WaitOptions | undefined): Promise<void> {
    return waitFor<void>({ enqueue: (waiter) => this.#enqueue(waiter, undefined, false) }, options);
  }

  poison(requested: number): void {
    const strength = checkStrength(requested);
    if (strength <= this.settings.immunity || strength <= this.#strength) return;
    if (this.#failure !== undefined && this.#strength === 0) return;
    this.#becomePoisoned(strength);
    this.#stopWrites();
    if (!this.#inputGone) this.peer.link.send(POISON, this.target, strength);
  }

  destroy(): void {
    this.#failure = () => new JCSPNetworkException(`${this.label} has been destroyed`, { code: "JCSP_DESTROYED" });
    this.#strength = 0;
    this.#stopWrites();
    this.abandon();
  }

  /** The end will not be used again. The port goes once the input has answered for everything. */
  abandon(): void {
    this.#released = true;
    this.#advance();
  }

  acknowledged(): void {
    this.#land()?.waiter.commit();
    this.#advance();
  }

  buffered(window: number): void {
    const landed = this.#land();
    if (landed === undefined) return;
    this.window.size = Math.max(1, window);
    this.window.add(landed.weight);
    landed.waiter.commit();
    this.#advance();
  }

  credited(): void {
    this.window.removeOldest();
    this.#advance();
  }

  retracted(): void {
    const retraction = this.#inFlight?.retraction;
    if (retraction !== undefined) this.#land()?.waiter.fail(retraction.reason);
    this.#advance();
  }

  refused(credited: boolean, payload: Uint8Array): void {
    const error = decodeFailure(payload, `${this.label} refused ${credited ? "an earlier value" : "the value"}`);
    if (credited) {
      this.#lateFailure ??= error;
      this.credited();
    } else {
      this.#land()?.waiter.fail(error);
      this.#advance();
    }
  }

  /** The input has answered a value with poison or, with strength 0, a rejection. */
  turnedAway(strength: number): void {
    this.inputEnded(strength);
    this.#loseInput(this.#failure as () => unknown);
  }

  /** The input's poison holds whatever this end's immunity. What has been sent may still be read or answered. */
  inputEnded(strength: number): void {
    if (strength > 0 && (this.#failure === undefined || this.#strength > 0)) this.#becomePoisoned(strength);
    this.#failure ??= () =>
      new JCSPNetworkException(`${this.label} does not exist, or has been destroyed`, { code: "JCSP_REJECTED" });
    this.#failUnsent();
  }

  linkLost(): void {
    const lost = (delivery: Delivery): unknown => this.peer.link.lostError(this.label, delivery);
    this.#failure ??= () => lost("no");
    this.#loseInput(() => lost("unknown"));
  }

  #enqueueWrite(waiter: Waiter<void>, value: unknown, asynchronous: boolean): void {
    const { int, shared } = this.settings;
    if (!canCarry(value, int)) throw cannotCarryError(this.label, value, int);
    if (this.#failure !== undefined) throw this.#failure();
    if (!shared && this.#waiting.length > 0) {
      throw new IllegalStateException(
        `${this.label} is already being written, and this end is not shared: finish one operation before the next`,
      );
    }
    this.#enqueue(waiter, encodeMessage(this.settings.filter, value, this.peer.context, this.label), asynchronous);
  }

  #enqueue(waiter: Waiter<void>, payload: Uint8Array | undefined, asynchronous: boolean): void {
    const request: Request = { payload, asynchronous };
    if (this.#waiting.length === 0 && this.#inFlight === undefined && this.#finishAtOnce(waiter, request)) return;
    waiter.value = request;
    this.#waiting.add(waiter);
    this.#advance();
  }

  readonly #advance = (): void => {
    for (let waiter = this.#waiting.first; waiter !== null && this.#inFlight === undefined; ) {
      const request = waiter.value as Request;
      if (!this.#finishAtOnce(waiter, request)) {
        if (request.payload === undefined || this.#mustWait(request)) return;
        this.#send(waiter, request.payload);
      }
      waiter = this.#waiting.first;
    }
    if (this.#released && this.#inFlight === undefined && this.window.unread === 0) {
      this.#runtime.channels.ends.delete(this.index, this);
      this.peer.outputs.delete(this);
    }
  };

  /** Ends a request that needs no answer from the input. */
  #finishAtOnce(waiter: Waiter<void>, request: Request): boolean {
    const { payload } = request;
    if (this.#lateFailure !== undefined) {
      waiter.fail(this.#lateFailure);
      if (!this.#inputGone) this.#lateFailure = undefined;
      return true;
    }
    if (payload === undefined ? this.window.unread > 0 : !this.window.fits(weightOf(payload), request.asynchronous))
      return false;
    if (payload !== undefined) {
      const { link } = this.peer;
      link.send(ASYNC_SEND, this.target, this.index, payload, true);
      link.unconfirmed = true;
      if (link.extended) this.window.add(weightOf(payload));
    }
    waiter.commit();
    return true;
  }

  /** Whether room in the window will come. If other channels have used it all, a SEND is tried instead. */
  #mustWait(request: Request): boolean {
    const { link } = this.peer;
    if (link.extended) return this.window.unread > 0 && (request.asynchronous || this.window.size > 0);
    if (request.asynchronous) link.outbox.whenDrained(this.#advance);
    return request.asynchronous;
  }

  #send(waiter: Waiter<void>, payload: Uint8Array): void {
    const { link } = this.peer;
    const { maxQueuedBytes } = this.#runtime.limits;
    const unsent = link.outbox.writer.length;
    if (link.outbox.congested && unsent > 0 && unsent + payload.length > maxQueuedBytes) {
      const message = `${this.label} cannot send: the link's unsent data would exceed maxQueuedBytes (${maxQueuedBytes})`;
      waiter.fail(new JCSPNetworkException(message, { code: "JCSP_LIMIT" }));
      return;
    }
    this.#inFlight = { waiter, weight: weightOf(payload), retraction: undefined };
    this.peer.unansweredBytes += this.#inFlight.weight;
    link.send(SEND, this.target, this.index, payload);
    waiter.claim(this.#aborted);
  }

  /** Java cannot give a value back. Its ACK is still awaited, so that it is not taken for the next write's. */
  readonly #aborted = (cause: unknown): void => {
    if (this.peer.link.extended) return this.#retract(cause);
    const message = `the write to ${this.label} was aborted, but a Java node cannot give the value back`;
    this.#inFlight?.waiter.fail(
      new JCSPNetworkException(message, { code: "JCSP_UNSUPPORTED", delivery: "unknown", cause }),
    );
  };

  #retract(reason: unknown): void {
    if (this.#inFlight === undefined || this.#inFlight.retraction !== undefined) return;
    this.#inFlight.retraction = { reason };
    this.peer.link.send(RETRACT, this.target, this.index);
  }

  #land(): InFlight | undefined {
    const landed = this.#inFlight;
    this.#inFlight = undefined;
    this.peer.unansweredBytes -= landed?.weight ?? 0;
    return landed;
  }

  #becomePoisoned(strength: number): void {
    this.#strength = Math.max(this.#strength, strength);
    this.#failure = () => poisonError(this.label, this.#strength, NetworkPoisonException);
  }

  /** After this end's own poison or destruction. */
  #stopWrites(): void {
    const error = this.#failure?.();
    if (this.peer.link.extended) this.#retract(error);
    else this.#inFlight?.waiter.fail(error);
    this.#failUnsent();
  }

  #failUnsent(): void {
    for (const waiter of this.#waiting.toArray()) {
      const isWrite = (waiter.value as Request).payload !== undefined;
      if (isWrite && waiter !== this.#inFlight?.waiter) waiter.fail(this.#failure?.());
    }
    this.#advance();
  }

  /** `unanswered` makes the error for what had been sent. */
  #loseInput(unanswered: () => unknown): void {
    this.#inputGone = true;
    this.#land()?.waiter.fail(unanswered());
    if (this.window.unread > 0) this.#lateFailure ??= unanswered();
    this.window.clear();
    this.#failUnsent();
  }
}

function weightOf(payload: Uint8Array): number {
  return payload.length + MESSAGE_OVERHEAD_BYTES;
}
