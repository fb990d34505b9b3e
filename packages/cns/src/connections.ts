import {
  type NetAltingConnectionClient,
  type NetAltingConnectionServer,
  NetConnection,
  type NetConnectionClientOptions,
  NetConnectionLocation,
  type NetConnectionServerOptions,
  type NetSharedConnectionClient,
  type NetSharedConnectionServer,
} from "@jcsp/net";
import { type KeyedNameOptions, NameCall, type NameOptions } from "./client/names.js";
import { CHANNEL_NAMES } from "./name/kind.js";

/** The options of `CNS.connection.net2one` and `net2any`. */
export interface NamedConnectionServerOptions<Request, Reply = Request>
  extends KeyedNameOptions,
    Omit<NetConnectionServerOptions<Request, Reply>, "name"> {}

/** The options of `CNS.connection.one2net` and `any2net`. */
export interface NamedConnectionClientOptions<Request, Reply = Request>
  extends NameOptions,
    Omit<NetConnectionClientOptions<Request, Reply>, "name"> {}

/** `NetConnection`'s factories, by name. Connections share the name space of channels. */
export interface NamedConnections {
  /** Makes a server and registers it. A taken name rejects with `NameTakenException`. On abort: as `CNS.register`. */
  net2one<Request, Reply = Request>(
    name: string,
    options?: NamedConnectionServerOptions<Request, Reply>,
  ): Promise<NetAltingConnectionServer<Request, Reply>>;
  /** As `net2one`, for a server that several processes share. On abort: the same. */
  net2any<Request, Reply = Request>(
    name: string,
    options?: NamedConnectionServerOptions<Request, Reply>,
  ): Promise<NetSharedConnectionServer<Request, Reply>>;
  /** Waits until the name is registered, and makes a client. On abort: rejects with the signal's reason. */
  one2net<Request, Reply = Request>(
    name: string,
    options?: NamedConnectionClientOptions<Request, Reply>,
  ): Promise<NetAltingConnectionClient<Request, Reply>>;
  /** As `one2net`, for a client that several processes share. On abort: the same. */
  any2net<Request, Reply = Request>(
    name: string,
    options?: NamedConnectionClientOptions<Request, Reply>,
  ): Promise<NetSharedConnectionClient<Request, Reply>>;
  /** Waits until the name is registered. On abort: rejects with the signal's reason. */
  resolve(name: string, options?: NameOptions): Promise<NetConnectionLocation>;
}

const CLIENT = ["requestFilter", "replyFilter"];
const SERVER = ["key", ...CLIENT];

function call(title: string, name: string, options: unknown, known: string[]): NameCall {
  return new NameCall(CHANNEL_NAMES, `CNS.connection.${title}`, name, [options], known);
}

export const namedConnections: NamedConnections = {
  net2one: async (name, options) =>
    call("net2one", name, options, SERVER).publish((rest) => NetConnection.net2one(rest)),
  net2any: async (name, options) =>
    call("net2any", name, options, SERVER).publish((rest) => NetConnection.net2any(rest)),
  one2net: async (name, options) =>
    call("one2net", name, options, CLIENT).connect(NetConnectionLocation, (at, rest) =>
      NetConnection.one2net(at, rest),
    ),
  any2net: async (name, options) =>
    call("any2net", name, options, CLIENT).connect(NetConnectionLocation, (at, rest) =>
      NetConnection.any2net(at, rest),
    ),
  resolve: async (name, options) => call("resolve", name, options, []).resolve(NetConnectionLocation),
};
