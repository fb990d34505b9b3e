import { checkInteger, checkOptions } from "../arguments.js";
import type { NameOptions } from "../naming.js";
import { ConnectionClientEnd } from "./client.js";
import { ConnectionServerEnd } from "./server.js";
import { ConnectionSwitchboard } from "./switchboard.js";
import type { Any2AnyConnection, Any2OneConnection, One2AnyConnection, One2OneConnection } from "./types.js";

/** The connections of each kind, by the name of the kind. */
export interface ConnectionKinds<Request, Reply> {
  One2One: One2OneConnection<Request, Reply>;
  Any2One: Any2OneConnection<Request, Reply>;
  One2Any: One2AnyConnection<Request, Reply>;
  Any2Any: Any2AnyConnection<Request, Reply>;
}

/** Makes one connection, or an array of `n`, which are named `name[0]`, `name[1]`… */
export interface ConnectionFactory<Kind extends keyof ConnectionKinds<unknown, unknown>> {
  <Request, Reply = Request>(options?: NameOptions): ConnectionKinds<Request, Reply>[Kind];
  <Request, Reply = Request>(n: number, options?: NameOptions): ConnectionKinds<Request, Reply>[Kind][];
}

function connect(sharedClient: boolean, sharedServer: boolean, name: string | undefined): unknown {
  const switchboard = new ConnectionSwitchboard(name);
  return {
    client: supply(sharedClient, () => new ConnectionClientEnd(switchboard)),
    server: supply(sharedServer, () => new ConnectionServerEnd(switchboard, sharedServer)),
  };
}

function supply<End>(shared: boolean, create: () => End): () => End {
  if (shared) return create;
  const end = create();
  return () => end;
}

function factory<Kind extends keyof ConnectionKinds<unknown, unknown>>(kind: Kind): ConnectionFactory<Kind> {
  const owner = `Connection.create${kind}`;
  const create = (name: string | undefined): unknown => connect(kind.startsWith("Any"), kind.endsWith("Any"), name);
  return ((first?: number | NameOptions, second?: NameOptions): unknown => {
    const options = typeof first === "number" ? second : first;
    checkOptions(owner, options, ["name"]);
    const name = options?.name;
    if (typeof first !== "number") return create(name);
    const length = checkInteger(`${owner}: the number of connections`, first);
    return Array.from({ length }, (_, index) => create(name === undefined ? name : `${name}[${index}]`));
  }) as ConnectionFactory<Kind>;
}

/**
 * Makes connections: two-way links on which a client and a server exchange requests and replies by turns, one
 * conversation at a time. In a factory's name the clients come first.
 */
export const Connection = {
  createOne2One: /* @__PURE__ */ factory("One2One"),
  createAny2One: /* @__PURE__ */ factory("Any2One"),
  createOne2Any: /* @__PURE__ */ factory("One2Any"),
  createAny2Any: /* @__PURE__ */ factory("Any2Any"),

  /** A client end of each connection. */
  getClientArray: <End>(connections: readonly { client(): End }[]): End[] => connections.map((each) => each.client()),
  /** A server end of each connection. */
  getServerArray: <End>(connections: readonly { server(): End }[]): End[] => connections.map((each) => each.server()),
} as const;
