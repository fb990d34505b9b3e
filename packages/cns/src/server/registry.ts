// The rules of ownership. The store decides, by compare-and-swap, so several servers never give a name two owners.
// What is kept here is only a note of which entries to free, or to put back, on behalf of this server's clients.
import { JCSPError } from "@jcsp/lang";
import { networkError } from "../errors.js";
import { hashOf } from "../name/key.js";
import { idOf } from "../name/name.js";
import type { Answer, Claim, Release } from "../protocol/messages.js";
import type { NameEntry, NameTable, StoredName } from "../store/store.js";
import type { Holder } from "./holder.js";
import type { NameServerLimits } from "./options.js";
import type { StoreAccess } from "./store-access.js";

/** Enough to keep a remote store busy, while a client with many names leaves room for the others. */
const PARALLEL_REVIEWS = 32;

interface Hold {
  readonly holder: Holder;
  readonly entry: NameEntry;
  /** Undefined if the store did not say whether it wrote the entry. */
  readonly version: string | undefined;
}

export class Registry {
  readonly #store: StoreAccess;
  readonly #limits: NameServerLimits;
  readonly #onError: (error: unknown) => void;
  readonly #holds = new Map<string, Hold>();
  /** Names to review, each with the version that was last reported for it. */
  #toReview = new Map<string, string | undefined>();
  #reviewing = false;
  #leasing = 0;

  constructor(store: StoreAccess, limits: NameServerLimits, onError: (error: unknown) => void) {
    this.#store = store;
    this.#limits = limits;
    this.#onError = onError;
  }

  claim(holder: Holder, { name, level, location, key, newKey }: Claim): Promise<Answer> {
    const entry = { name, level, location, holder: holder.nodeID, session: holder.session, keyHash: hashOf(newKey) };
    const id = idOf(entry);
    const { logon } = holder;
    return this.#store.run(id, async (table) => {
      for (;;) {
        const current = await table.get(id);
        // The client may be with another server by now, and must not have the name taken back from there.
        if (holder.logon !== logon) throw networkError("JCSP_NAME_SERVER", "the client is no longer logged on");
        if (current !== undefined && !this.#isOrphan(id, current) && !mayReplace(current.entry, entry, key)) {
          return { ok: false, holder: current.entry.holder, leased: current.entry.location === null };
        }
        if (await this.#writeWithinLimits(table, id, holder, entry, current)) return { ok: true };
      }
    });
  }

  release(holder: Holder, request: Release): Promise<Answer> {
    const id = idOf(request);
    const keyHash = hashOf(request.key);
    // If the answer to a delete is lost, the name may have a new owner by the time it is repeated.
    let mayHaveDeleted = false;
    return this.#store.run(id, async (table) => {
      for (;;) {
        const current = await table.get(id);
        if (current?.entry.keyHash === keyHash) {
          mayHaveDeleted = true;
          mayHaveDeleted = await table.delete(id, current.version);
          if (!mayHaveDeleted) continue;
        } else if (current !== undefined && !mayHaveDeleted) return { ok: false };
        const hold = this.#holds.get(id);
        if (hold?.entry.keyHash === keyHash) this.#drop(id, hold, hold.holder !== holder);
        return { ok: true };
      }
    });
  }

  async locate(id: string): Promise<string | undefined> {
    const current = await this.#store.run(id, (table) => table.get(id));
    return current === undefined || this.#isOrphan(id, current) ? undefined : (current.entry.location ?? undefined);
  }

  /** Frees what `holder` has registered. Its leases stay. */
  end(holder: Holder): void {
    holder.ended = true;
    holder.logon = undefined;
    for (const id of holder.ids) this.changed(id, undefined);
  }

  changed(id: string, version: string | undefined): void {
    const hold = this.#holds.get(id);
    if (hold === undefined) return;
    this.#toReview.set(id, version);
    if (!this.#reviewing) void this.#reviewAll();
  }

  missed(): void {
    for (const id of this.#holds.keys()) this.changed(id, undefined);
  }

  /** Whether an entry belongs to a client that has gone, and is only waiting its turn to be deleted. */
  #isOrphan(id: string, { entry }: StoredName): boolean {
    const holder = this.#holds.get(id)?.holder;
    return holder?.ended === true && holder.session === entry.session && entry.location !== null;
  }

  async #writeWithinLimits(
    table: NameTable,
    id: string,
    holder: Holder,
    entry: NameEntry,
    current: StoredName | undefined,
  ): Promise<boolean> {
    const { maxNamesPerClient, maxLeases } = this.#limits;
    const names = Number(!holder.ids.has(id));
    const leases = Number(entry.location === null && current?.entry.location !== null);
    holder.claiming += names;
    this.#leasing += leases;
    const leasesUnderWay = this.#leasing;
    try {
      if (names > 0 && holder.ids.size + holder.claiming > maxNamesPerClient) {
        throw networkError("JCSP_LIMIT", `this node holds maxNamesPerClient (${maxNamesPerClient}) names already`);
      }
      if (leases > 0 && (await table.countLeases()) + leasesUnderWay > maxLeases) {
        throw networkError("JCSP_LIMIT", `there are maxLeases (${maxLeases}) leases already`);
      }
      return await this.#write(table, id, holder, entry, current?.version);
    } finally {
      holder.claiming -= names;
      this.#leasing -= leases;
    }
  }

  async #write(table: NameTable, id: string, holder: Holder, entry: NameEntry, expected?: string): Promise<boolean> {
    try {
      const version = await table.put(id, entry, expected);
      if (version !== undefined) this.#hold(id, { holder, entry, version });
      return version !== undefined;
    } catch (error) {
      const noted = this.#holds.get(id)?.entry === entry;
      if (!(error instanceof JCSPError) && !noted) this.#hold(id, { holder, entry, version: undefined });
      throw error;
    }
  }

  #hold(id: string, hold: Hold): void {
    const earlier = this.#holds.get(id);
    if (earlier !== undefined && earlier.holder !== hold.holder) {
      this.#drop(id, earlier, earlier.entry.keyHash !== hold.entry.keyHash);
    }
    this.#holds.set(id, hold);
    hold.holder.ids.add(id);
    if (hold.holder.ended || hold.version === undefined) this.changed(id, undefined);
  }

  #drop(id: string, { holder, entry: { name, level, keyHash }, version }: Hold, tell: boolean, lost = false): void {
    this.#holds.delete(id);
    holder.ids.delete(id);
    if (!tell || version === undefined || holder.logon === undefined) return;
    holder.onRevoked({ event: "revoked", name, level, keyHash, lost });
  }

  async #reviewAll(): Promise<void> {
    this.#reviewing = true;
    while (this.#toReview.size > 0) {
      const workers = Math.min(PARALLEL_REVIEWS, this.#toReview.size);
      const batch = this.#toReview.entries();
      this.#toReview = new Map();
      const work = async (): Promise<void> => {
        for (const [id, version] of batch) {
          await this.#store.run(id, (table) => this.#review(table, id, version)).catch(this.#onError);
        }
      };
      await Promise.all(Array.from({ length: workers }, work));
    }
    this.#reviewing = false;
  }

  /** Brings a hold and its entry into line, after the entry may have changed or the holder has gone. */
  async #review(table: NameTable, id: string, reported: string | undefined): Promise<void> {
    const hold = this.#holds.get(id);
    if (hold === undefined) return;
    const { holder, entry, version } = hold;
    if (reported !== undefined && reported === version && !holder.ended) return;
    for (;;) {
      const current = await table.get(id).catch((error: unknown) => {
        // Whatever cannot be read is not this server's entry.
        if (error instanceof JCSPError) this.#drop(id, hold, true, true);
        throw error;
      });
      if (current?.entry.session === holder.session) {
        if (!holder.ended) return void this.#holds.set(id, { holder, ...current });
        if (current.entry.location === null || (await table.delete(id, current.version))) break;
        continue;
      }
      const lapsed = version !== undefined && holder.logon !== undefined && (await table.hasLapsed(version));
      if (current !== undefined || !lapsed)
        return this.#drop(id, hold, current?.entry.keyHash !== entry.keyHash, lapsed);
      if (await this.#write(table, id, holder, entry)) return;
    }
    this.#drop(id, hold, false);
  }
}

/** As in Java, a key does not move a registered name to another location: the name must be leased in between. */
function mayReplace(current: NameEntry, wanted: NameEntry, key: string | undefined): boolean {
  const unlocked = current.keyHash === wanted.keyHash || (key !== undefined && current.keyHash === hashOf(key));
  return unlocked && (current.location === null || wanted.location === null || current.location === wanted.location);
}
