import { backOff, pause } from "@jcsp/cns/extend";
import type { Etcd3 } from "etcd3";
import type { Cluster } from "./cluster.js";

/** Two renewals in a row may fail before the lease is in danger. */
const RENEWALS_PER_TTL = 4;

/** The etcd lease that one server's registrations hang on. When it has expired, the next write takes a new one. */
export class ServerLease {
  readonly #cluster: Cluster;
  readonly #onLost: () => void;
  #id: string | undefined;
  #granting: Promise<string> | undefined;

  constructor(cluster: Cluster, onLost: () => void) {
    this.#cluster = cluster;
    this.#onLost = onLost;
  }

  async id(): Promise<string> {
    if (this.#id !== undefined) return this.#id;
    this.#granting ??= this.#grant().finally(() => {
      this.#granting = undefined;
    });
    return this.#granting;
  }

  async hasExpired(id: string): Promise<boolean> {
    if (id !== this.#id) return true;
    const { TTL } = await this.#cluster.call((client) => client.leaseClient.leaseTimeToLive({ ID: id, keys: false }));
    if (Number(TTL) <= 0) this.lost(id);
    return id !== this.#id;
  }

  /** As `id`, but etcd has just confirmed it. */
  async confirmed(): Promise<string> {
    if (this.#id !== undefined) await this.hasExpired(this.#id);
    return this.id();
  }

  lost(id: string): void {
    if (id !== this.#id) return;
    this.#id = undefined;
    this.#onLost();
  }

  async #grant(): Promise<string> {
    const TTL = Math.ceil(this.#cluster.settings.ttl / 1000);
    const { ID } = await this.#cluster.call((client) => client.leaseClient.leaseGrant({ TTL }));
    this.#id = ID;
    void this.#keepAlive(ID);
    return ID;
  }

  async #keepAlive(id: string): Promise<void> {
    const { signal, settings } = this.#cluster;
    for (let failures = 0; id === this.#id && !signal.aborted; ) {
      if (failures === 0) await pause(settings.ttl / RENEWALS_PER_TTL, signal);
      else await backOff(failures, signal);
      try {
        if (!(await this.#cluster.call((client) => renew(client, id)))) this.lost(id);
        failures = 0;
      } catch {
        // The server reports a store that stays out of reach.
        failures++;
      }
    }
  }
}

/** False if the lease has expired. */
async function renew(client: Etcd3, ID: string): Promise<boolean> {
  const stream = await client.leaseClient.leaseKeepAlive();
  try {
    return await new Promise<boolean>((resolve, reject) => {
      stream.on("data", ({ TTL }) => resolve(Number(TTL) > 0));
      stream.on("error", reject).on("end", () => reject(new Error("the lease was not renewed")));
      stream.write({ ID });
    });
  } finally {
    stream.end();
  }
}
