import { JCSPError } from "@jcsp/lang";
import { Etcd3, EtcdAuthenticationFailedError, EtcdPermissionDeniedError, type IOptions } from "etcd3";
import { NameStoreException } from "./errors.js";
import type { Settings } from "./options.js";

type Policy = NonNullable<NonNullable<IOptions["faultHandling"]>["global"]>;

/** The client must not repeat a write unseen, nor keep a member out that has come back: the server does the retrying. */
const JUST_ONCE = { execute: async (call: () => unknown) => call() } as unknown as Policy;

const CHANNEL_OPTIONS = {
  // A lease that expires deletes all its keys in one revision, which a watch receives as one message.
  "grpc.max_receive_message_length": -1,
  // A new client must not inherit a connection that has just failed.
  "grpc.use_local_subchannel_pool": 1,
  "grpc.enable_http_proxy": 0,
  "grpc.service_config_disable_resolution": 1,
};

interface Connection {
  readonly member: string;
  readonly client: Etcd3;
  readonly abandoned: AbortController;
}

/**
 * An etcd cluster, used through one member at a time. Any failure moves everything to the next member. That is how a
 * watch gets away from a member that is frozen or cut off, which it could not notice by itself.
 */
export class Cluster {
  readonly settings: Settings;
  readonly #closing = new AbortController();
  /** Aborted by `close`. */
  readonly signal: AbortSignal = this.#closing.signal;
  #connection: Connection | undefined;
  #index = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Fails with a `JCSPError` only if trying again would not help. `abandoned` tells a stream to end. */
  async call<T>(request: (client: Etcd3, abandoned: AbortSignal) => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    this.#connection ??= this.#connect(this.settings.members[this.#index] as string);
    const connection = this.#connection;
    try {
      return await request(connection.client, connection.abandoned.signal);
    } catch (cause) {
      if (cause instanceof JCSPError) throw cause;
      const message = `etcd at ${connection.member}: ${summary(cause)}`;
      if (isRefusal(cause)) throw new NameStoreException(message, { cause });
      if (this.#connection === connection) this.#moveOn();
      throw new Error(message, { cause });
    }
  }

  close(): void {
    this.#closing.abort(new NameStoreException("the etcd store has been closed"));
    this.#moveOn();
  }

  #moveOn(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    this.#index = (this.#index + 1) % this.settings.members.length;
    connection?.abandoned.abort(new Error("the connection was given up"));
    connection?.client.close();
  }

  #connect(member: string): Connection {
    const { credentials, auth, requestTimeout } = this.settings;
    const client = new Etcd3({
      hosts: member,
      auth,
      credentials: credentials && {
        rootCertificate: Buffer.from(credentials.ca),
        certChain: credentials.cert === undefined ? undefined : Buffer.from(credentials.cert),
        privateKey: credentials.key === undefined ? undefined : Buffer.from(credentials.key),
      },
      grpcOptions: CHANNEL_OPTIONS,
      defaultCallOptions: ({ service }) => (service === "Watch" ? {} : { deadline: Date.now() + requestTimeout }),
      faultHandling: { global: JUST_ONCE, host: () => JUST_ONCE },
    });
    return { member, client, abandoned: new AbortController() };
  }
}

function isRefusal(error: unknown): boolean {
  if (error instanceof EtcdPermissionDeniedError || error instanceof EtcdAuthenticationFailedError) return true;
  return /database space exceeded|user name is empty|request is too large/.test(summary(error));
}

/** gRPC's messages run to several clauses about its own workings. */
function summary(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return /etcdserver: .*|connect E[A-Z]+/.exec(text)?.[0] ?? (text.split("\n")[0] as string);
}
