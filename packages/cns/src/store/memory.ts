import type { ListedName, NameEntry, NameListener, NameStore, NameTable, StoredName } from "./store.js";

interface Slot {
  /** Rises with each new name, and is its cursor. */
  readonly position: number;
  /** Undefined once deleted. */
  stored: StoredName | undefined;
  writer: MemoryTable;
}

/** The names of one space. Every operation takes the same time on average, however many there are. */
class Space {
  readonly listeners = new Set<NameListener>();
  readonly slots = new Map<string, Slot>();
  leases = 0;
  /** By position. Deleted slots stay until they are the majority. */
  #order: Slot[] = [];
  #clock = 0;

  /** Writes or, without an entry, deletes. */
  set(id: string, entry: NameEntry | undefined, writer: MemoryTable): string | undefined {
    const stored = entry && { entry, version: String(++this.#clock) };
    let slot = this.slots.get(id);
    if (slot === undefined) {
      slot = { position: this.#clock, stored: undefined, writer };
      this.slots.set(id, slot);
      this.#order.push(slot);
    }
    this.leases += Number(entry?.location === null) - Number(slot.stored?.entry.location === null);
    slot.stored = stored;
    slot.writer = writer;
    if (stored === undefined) this.slots.delete(id);
    if (this.#order.length > 2 * this.slots.size) this.#order = this.#order.filter((each) => each.stored);
    for (const listener of this.listeners) listener.changed(id, stored?.version);
    return stored?.version;
  }

  list(after: number, limit: number): ListedName[] {
    const order = this.#order;
    let low = 0;
    for (let high = order.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((order[middle] as Slot).position > after) high = middle;
      else low = middle + 1;
    }
    const page: ListedName[] = [];
    for (let i = low; i < order.length && page.length < limit; i++) {
      const { stored, position } = order[i] as Slot;
      if (stored !== undefined) page.push({ entry: stored.entry, cursor: String(position) });
    }
    return page;
  }
}

class MemoryTable implements NameTable {
  readonly #space: Space;
  readonly #listener: NameListener;

  constructor(space: Space, listener: NameListener) {
    this.#space = space;
    this.#listener = listener;
    space.listeners.add(listener);
  }

  async get(id: string): Promise<StoredName | undefined> {
    return this.#space.slots.get(id)?.stored;
  }

  async put(id: string, entry: NameEntry, expected: string | undefined): Promise<string | undefined> {
    return this.#versionOf(id) === expected ? this.#space.set(id, entry, this) : undefined;
  }

  async delete(id: string, expected: string): Promise<boolean> {
    if (this.#versionOf(id) !== expected) return false;
    this.#space.set(id, undefined, this);
    return true;
  }

  async hasLapsed(): Promise<boolean> {
    return false;
  }

  async list(after: string | undefined, limit: number): Promise<ListedName[]> {
    return this.#space.list(Number(after ?? 0), limit);
  }

  async countLeases(): Promise<number> {
    return this.#space.leases;
  }

  async close(): Promise<void> {
    const space = this.#space;
    space.listeners.delete(this.#listener);
    for (const [id, { stored, writer }] of space.slots) {
      if (writer === this && stored?.entry.location !== null) space.set(id, undefined, this);
    }
  }

  #versionOf(id: string): string | undefined {
    return this.#space.slots.get(id)?.stored?.version;
  }
}

/** The default store. A server's registrations lapse as soon as it stops; leases last as long as the store. */
export class MemoryNameStore implements NameStore {
  readonly #spaces = new Map<string, Space>();

  async open(space: string, listener: NameListener): Promise<NameTable> {
    const names = this.#spaces.get(space) ?? new Space();
    this.#spaces.set(space, names);
    return new MemoryTable(names, listener);
  }
}
