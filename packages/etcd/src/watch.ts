import type { NameListener } from "@jcsp/cns";
import { backOff } from "@jcsp/cns/extend";
import { onAbort } from "@jcsp/lang/extend";
import type { Etcd3, IKeyValue, IWatchResponse } from "etcd3";
import type { Cluster } from "./cluster.js";
import type { KeyRange } from "./keys.js";
import type { ServerLease } from "./lease.js";

/** A version names the write and the etcd lease that it hangs on, which is 0 for a leased name. */
export function versionOf({ mod_revision, lease }: Pick<IKeyValue, "mod_revision" | "lease">): string {
  return `${mod_revision}:${lease}`;
}

/** Reports every change to a range of keys, across members. Where it cannot, it says that it has missed some. */
export class Watch {
  readonly #cluster: Cluster;
  readonly #keys: KeyRange;
  readonly #listener: NameListener;
  readonly #lease: ServerLease;
  /** The lease that `revision` was counted under. */
  #witness: string | undefined;
  /** Every change up to this revision has been reported. Undefined once the thread has been lost. */
  #revision: bigint | undefined;
  #failures = 0;

  constructor(cluster: Cluster, keys: KeyRange, listener: NameListener, lease: ServerLease) {
    this.#cluster = cluster;
    this.#keys = keys;
    this.#listener = listener;
    this.#lease = lease;
  }

  /** Makes one attempt to reach the cluster. If it succeeds, changes from now on are reported until that is closed. */
  async begin(): Promise<void> {
    const { header } = await this.#cluster.call((client) => client.kv.range({ key: this.#keys.all.key }));
    this.#witness = await this.#lease.id();
    this.#revision = BigInt(header.revision);
    void this.#run();
  }

  async #run(): Promise<void> {
    const { signal } = this.#cluster;
    while (!signal.aborted) {
      try {
        // A cluster that has lost the lease may have lost its data too, and then its revisions are not the old ones.
        const witness = await this.#lease.confirmed();
        if (witness !== this.#witness) this.#revision = undefined;
        this.#witness = witness;
        await this.#cluster.call((client, abandoned) => this.#follow(client, abandoned));
      } catch {
        // The server reports a store that stays out of reach.
      }
      await backOff(this.#failures++, signal);
    }
  }

  /** Resolves if the thread has been lost, and rejects if the member has. */
  async #follow(client: Etcd3, abandoned: AbortSignal): Promise<void> {
    const stream = await client.watchClient.watch();
    let stopListening = (): void => {};
    let following = true;
    try {
      await new Promise<void>((resolve, reject) => {
        stream.on("error", reject).on("end", () => reject(new Error("the watch ended")));
        stream.on("data", (response) => {
          if (!following) return;
          following = this.#receive(response);
          if (following) return;
          if (this.#revision === undefined) resolve();
          else reject(new Error(`the watch was cancelled: ${response.cancel_reason}`));
        });
        stopListening = onAbort(abandoned, reject);
        // Not from the next revision: if a delete there is also the point of compaction, older etcds omit it silently.
        const start_revision = String(this.#revision ?? 0);
        stream.write({ create_request: { ...this.#keys.all, start_revision } });
      });
    } finally {
      following = false;
      stopListening();
      stream.cancel();
    }
  }

  /** Returns whether the stream is of any further use. */
  #receive({ created, canceled, compact_revision, header, events }: IWatchResponse): boolean {
    // A cluster that has been restored from a backup has gone back in time, and would stay silent until it caught up.
    const rewound = created && !canceled && BigInt(header.revision) < (this.#revision ?? 0n);
    if (rewound || compact_revision !== "0") this.#revision = undefined;
    if (rewound || canceled) return false;
    this.#failures = 0;
    if (created) {
      if (this.#revision !== undefined) return true;
      this.#revision = BigInt(header.revision);
      this.#listener.missed();
    }
    const reported = this.#revision ?? 0n;
    for (const { type, kv } of events) {
      if (BigInt(kv.mod_revision) <= reported) continue;
      this.#revision = BigInt(kv.mod_revision);
      this.#listener.changed(this.#keys.idOf(kv.key), type === "Put" ? versionOf(kv) : undefined);
    }
    return true;
  }
}
