import type { NameListener, NameStore, NameTable } from "@jcsp/cns";
import { JCSPError } from "@jcsp/lang";
import { Cluster } from "./cluster.js";
import { NameStoreException } from "./errors.js";
import { type EtcdNameStoreOptions, type Settings, settingsOf } from "./options.js";
import { EtcdTable } from "./table.js";

/**
 * Keeps names in etcd. Give it as the `store` of every name server that should share them. It holds nothing itself:
 * each server connects when it starts and disconnects when it stops.
 */
export class EtcdNameStore implements NameStore {
  readonly #settings: Settings;

  /** `members` are the client URLs of the cluster, as a list or separated by commas. They are tried in order. */
  constructor(members: string | URL | readonly (string | URL)[], options?: EtcdNameStoreOptions) {
    this.#settings = settingsOf(members, options);
  }

  /** For a server. Rejects with `NameStoreException` if no member answers. */
  async open(space: string, listener: NameListener): Promise<NameTable> {
    const table = new EtcdTable(new Cluster(this.#settings), space, listener);
    const failures: Error[] = [];
    while (failures.length < this.#settings.members.length && !(failures.at(-1) instanceof JCSPError)) {
      try {
        await table.begin();
        return table;
      } catch (error) {
        failures.push(error as Error);
      }
    }
    await table.close();
    const message = `cannot use ${failures.map((failure) => failure.message).join(", nor ")}`;
    throw new NameStoreException(message, { cause: failures.at(-1) });
  }
}
