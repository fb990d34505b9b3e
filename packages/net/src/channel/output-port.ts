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
import { NO_BYTES } from "../wire/layout.js";
import { decodeFailure } from "../wire/record.js";
import { type Enclosure, type Outgoing, settleEnclosures } from "./enclosures.js";
import { checkMessageSize, encodeMessage, type FilterTx } from "./filters.js";
import { ASYNC_SEND, MESSAGE_OVERHEAD_BYTES, POISON, RETRACT, SEND, SEND_UNBUFFERED } from "./frames.js";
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
interface Request extends Outgoing {
  payload: Uint8Array | undefined;
  readonly asynchronous: boolean;
  /** The value of a write that was made before the port had a link to encode it for. */
  early: { readonly value: unknown } | undefined;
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
  target: number;
  peer: Peer;
  location: NetChannelLocation;
  label: string;
  /** Called when the port has nothing more to do with its input. */
  onFinished: (() => void) | undefined;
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
  /** While the port looks for its input nothing is sent, not even poison. */
  #paused = false;
  #owedPoison = 0;
  #linked: boolean;

  /** Given a location for `target`, the port starts paused, and `peer` only stands in until `retarget`. */
  constructor(runtime: NodeRuntime, peer: Peer, target: number | NetChannelLocation, settings: OutputSettings) {
    this.#runtime = runtime;
    this.peer = peer;
    this.window = new Window(peer);
    this.settings = settings;
    this.#linked = typeof target === "number";
    this.location = typeof target === "number" ? new NetChannelLocation(peer.link.getRemoteNodeID(), target) : target;
    this.target = this.location.index;
    this.label = labelOf(settings.name, this.location);
    const hold = runtime.keepAlive.holder();
    const subject = { kind: "channel", name: settings.name ?? placeOf(this.location) };
    this.#waiting = new WaitQueue(subject, () => hold(this.#waiting.length > 0));
    this.index = runtime.channels.ends.allocate();
    runtime.channels.ends.set(this.index, this);
    this.#paused = !this.#linked;
    if (this.#linked) this.retarget(peer);
  }

  get strength(): number {
    return this.#strength;
  }

  /** Why the port can never write again, unless that is only poison. */
  get fault(): unknown {
    return this.#strength === 0 ? this.#failure?.() : undefined;
  }

  /** Whether a write or flush is waiting. */
  get inUse(): boolean {
    return this.#waiting.length > 0;
  }

  get owesPoison(): boolean {
    return this.#owedPoison > 0;
  }

  get paused(): boolean {
    return this.#paused;
  }

  /** Sends nothing until `resume`. */
  pause(): void {
    this.#paused = true;
  }

  /** The input has gone to `location`, and has dropped the unanswered SEND, which will be sent again. */
  divert(location: NetChannelLocation): void {
    this.pause();
    this.peer.outputs.delete(this);
    this.location = location;
    this.target = location.index;
    this.label = labelOf(this.settings.name, location);
    const landed = this.#land();
    if (landed?.retraction === undefined) landed?.waiter.release();
    else landed.waiter.fail(landed.retraction.reason);
    if (this.#failure !== undefined) this.#failUnsent();
  }

  /** `peer` is the link to the port's location. */
  retarget(peer: Peer): void {
    this.peer = peer;
    this.window.moveTo(peer);
    peer.outputs.add(this);
    if (!peer.link.isOpen()) this.linkLost();
  }

  /** The waiting writes may have been encoded for another link, or for none. */
  resume(): void {
    for (const waiter of this.#waiting.toArray()) {
      const request = waiter.value as Request;
      try {
        if (request.early !== undefined) this.#encode(request, request.early.value);
        else if (request.payload !== undefined) checkMessageSize(request.payload, this.peer.context, this.label);
        request.early = undefined;
      } catch (error) {
        waiter.fail(error);
      }
    }
    this.#linked = true;
    this.#paused = false;
    if (this.#owedPoison > 0) this.peer.link.send(POISON, this.target, this.#owedPoison);
    this.#owedPoison = 0;
    this.#advance();
  }

  /** The input is out of reach for good. */
  strand(error: (delivery: Delivery) => unknown): void {
    this.#failure ??= () => error("no");
    if (!this.#linked) this.#lateFailure ??= error("no");
    this.#loseInput(() => error("unknown"));
  }

  write(value: unknown, asynchronous: boolean, options: WaitOptions | undefined): Promise<void> {
    const request = this.#request(asynchronous);
    const written = waitFor<void>({ enqueue: (waiter) => this.#enqueueWrite(waiter, request, value) }, options);
    return request.enclosures === undefined ? written : settleEnclosures(written, request.enclosures, options);
  }

  flush(options: WaitOptions | undefined): Promise<void> {
    return waitFor<void>({ enqueue: (waiter) => this.#enqueue(waiter, this.#request(false)) }, options);
  }

  poison(requested: number): void {
    const strength = checkStrength(requested);
    if (strength <= this.settings.immunity || strength <= this.#strength) return;
    if (this.#failure !== undefined && this.#strength === 0) return;
    this.#becomePoisoned(strength);
    this.#stopWrites();
    if (this.#paused) this.#owedPoison = strength;
    else if (!this.#inputGone) this.peer.link.send(POISON, this.target, strength);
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
    this.strand((delivery) => this.peer.link.lostError(this.label, delivery));
  }

  #request(asynchronous: boolean): Request {
    return { port: this, payload: undefined, asynchronous, enclosures: undefined, early: undefined };
  }

  #enqueueWrite(waiter: Waiter<void>, request: Request, value: unknown): void {
    const { int, shared } = this.settings;
    if (!canCarry(value, int)) throw cannotCarryError(this.label, value, int);
    if (this.#failure !== undefined) throw this.#failure();
    if (!shared && this.#waiting.length > 0) {
      throw new IllegalStateException(
        `${this.label} is already being written, and this end is not shared: finish one operation before the next`,
      );
    }
    if (this.#linked) this.#encode(request, value);
    else Object.assign(request, { payload: NO_BYTES, enclosures: [], early: { value } });
    this.#enqueue(waiter, request);
  }

  #encode(request: Request, value: unknown): void {
    const { peer } = this;
    const outer = peer.outgoing;
    peer.outgoing = request;
    try {
      request.payload = encodeMessage(this.settings.filter, value, peer.context, this.label);
    } finally {
      peer.outgoing = outer;
    }
  }

  #enqueue(waiter: Waiter<void>, request: Request): void {
    const idle = this.#waiting.length === 0 && this.#inFlight === undefined && !this.#paused;
    if (idle && this.#finishAtOnce(waiter, request)) return;
    waiter.value = request;
    this.#waiting.add(waiter);
    this.#advance();
  }

  readonly #advance = (): void => {
    if (this.#paused) return;
    for (let waiter = this.#waiting.first; waiter !== null && this.#inFlight === undefined; ) {
      const request = waiter.value as Request;
      if (!this.#finishAtOnce(waiter, request)) {
        if (request.payload === undefined || this.#mustWait(request)) return;
        this.#send(waiter, request.payload, request.enclosures);
      }
      waiter = this.#waiting.first;
    }
    if (this.#released && this.#inFlight === undefined && this.window.unread === 0) {
      this.#runtime.channels.ends.delete(this.index, this);
      this.peer.outputs.delete(this);
      this.onFinished?.();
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
    if (needsReader(request.enclosures)) return false;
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

  #send(waiter: Waiter<void>, payload: Uint8Array, enclosures: readonly Enclosure[] | undefined): void {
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
    link.send(needsReader(enclosures) ? SEND_UNBUFFERED : SEND, this.target, this.index, payload);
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
    this.#paused = false;
    this.#owedPoison = 0;
    this.onFinished?.();
    this.#land()?.waiter.fail(unanswered());
    if (this.window.unread > 0) this.#lateFailure ??= unanswered();
    this.window.clear();
    this.#failUnsent();
  }
}

function needsReader(enclosures: readonly Enclosure[] | undefined): boolean {
  return enclosures !== undefined && enclosures.some((enclosure) => enclosure.needsReader);
}

function placeOf(location: NetChannelLocation): string {
  return `${location.getNodeID().label}/${location.index}`;
}

function labelOf(name: string | undefined, location: NetChannelLocation): string {
  return name === undefined ? `channel "${placeOf(location)}"` : `channel "${name}" at ${placeOf(location)}`;
}

function weightOf(payload: Uint8Array): number {
  return payload.length + MESSAGE_OVERHEAD_BYTES;
}
