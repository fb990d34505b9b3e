import type { ListedName, NameEntry, NameListener, NameTable, StoredName } from "@jcsp/cns";
import { EtcdLeaseInvalidError, type IRangeRequest, type IRangeResponse, type IRequestOp } from "etcd3";
import type { Cluster } from "./cluster.js";
import { decodeEntry, encodeEntry } from "./format.js";
import { KeyRange } from "./keys.js";
import { ServerLease } from "./lease.js";
import { versionOf, Watch } from "./watch.js";

const NO_LEASE = "0";

function partsOf(version: string | undefined): { revision: string; lease: string | undefined } {
  const [revision = "0", lease] = version?.split(":") ?? [];
  return { revision, lease };
}

/** One name space. Every read is linearizable, and every write is a transaction on the key's revision. */
export class EtcdTable implements NameTable {
  readonly #cluster: Cluster;
  readonly #listener: NameListener;
  readonly #names: KeyRange;
  /** An empty key for each leased name, so that they can be counted without reading the names. */
  readonly #leased: KeyRange;
  readonly #lease: ServerLease;

  constructor(cluster: Cluster, space: string, listener: NameListener) {
    this.#cluster = cluster;
    this.#listener = listener;
    this.#names = new KeyRange(`${cluster.settings.prefix}${space}/names`);
    this.#leased = new KeyRange(`${cluster.settings.prefix}${space}/leases`);
    this.#lease = new ServerLease(cluster, () => listener.missed());
  }

  /** Makes one attempt to reach the cluster, and then follows its changes. */
  begin(): Promise<void> {
    return new Watch(this.#cluster, this.#names, this.#listener, this.#lease).begin();
  }

  async get(id: string): Promise<StoredName | undefined> {
    const [found] = (await this.#range({ key: this.#names.keyOf(id) })).kvs;
    return found && { entry: decodeEntry(found.key, found.value), version: versionOf(found) };
  }

  async put(id: string, entry: NameEntry, expected: string | undefined): Promise<string | undefined> {
    const leased = entry.location === null;
    const lease = leased ? NO_LEASE : await this.#lease.id();
    const write = { request_put: { key: this.#names.keyOf(id), value: encodeEntry(entry), lease } };
    try {
      const revision = await this.#change(id, expected, write, leased);
      return revision && versionOf({ mod_revision: revision, lease });
    } catch (error) {
      if ((error as Error).cause instanceof EtcdLeaseInvalidError) this.#lease.lost(lease);
      throw error;
    }
  }

  async delete(id: string, expected: string): Promise<boolean> {
    const write = { request_delete_range: { key: this.#names.keyOf(id) } };
    return (await this.#change(id, expected, write, false)) !== undefined;
  }

  async hasLapsed(version: string): Promise<boolean> {
    const { lease = NO_LEASE } = partsOf(version);
    return lease !== NO_LEASE && this.#lease.hasExpired(lease);
  }

  async list(after: string | undefined, limit: number): Promise<ListedName[]> {
    const { key, range_end } = this.#names.all;
    const { kvs } = await this.#range({
      key: after === undefined ? key : this.#names.keyOf(`${after}\0`),
      range_end,
      limit,
    });
    return kvs.map((found) => ({ entry: decodeEntry(found.key, found.value), cursor: this.#names.idOf(found.key) }));
  }

  async countLeases(): Promise<number> {
    return Number((await this.#range({ ...this.#leased.all, count_only: true })).count);
  }

  /** The lease is left to run out, which gives the clients time to take their names to another server. */
  async close(): Promise<void> {
    this.#cluster.close();
  }

  #range(request: IRangeRequest): Promise<IRangeResponse> {
    return this.#cluster.call((client) => client.kv.range(request));
  }

  /** Gives the revision of the change, or undefined if the key was not at `expected`. */
  async #change(
    id: string,
    expected: string | undefined,
    write: IRequestOp,
    leased: boolean,
  ): Promise<string | undefined> {
    const before = partsOf(expected);
    const key = this.#leased.keyOf(id);
    const success = [write];
    if (leased) success.push({ request_put: { key } });
    else if (before.lease === NO_LEASE) success.push({ request_delete_range: { key } });
    const { succeeded, header } = await this.#cluster.call((client) =>
      client.kv.txn({
        compare: [{ key: this.#names.keyOf(id), target: "Mod", result: "Equal", mod_revision: before.revision }],
        success,
      }),
    );
    return succeeded ? header.revision : undefined;
  }
}
