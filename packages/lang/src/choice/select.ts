import { describeValue } from "../arguments.js";
import { refused } from "../wait/budget.js";
import { hooks } from "../wait/hooks.js";
import type { Waiter } from "../wait/queue.js";
import type { Selectable, Trigger } from "../wait/trigger.js";
import { signalOf, type WaitOptions } from "../wait/wait.js";
import { Choice, triggerOf } from "./choice.js";

/** The options of `select`. */
export interface SelectOptions extends WaitOptions {
  /** Among the cases that are ready, choose the first in the object's order, instead of one at random. */
  readonly priority?: boolean | undefined;
}

/** The cases of a `select`, by name. `false`, `null` and `undefined` are disabled cases. */
export type SelectCases = Readonly<Record<string, Selectable | false | null | undefined>>;

/** The case that was chosen and its value. Test `key` to narrow `value`. */
export type Selected<Cases> = {
  [Key in keyof Cases]-?: SelectedCase<`${Key & (string | number)}`, Cases[Key]>;
}[keyof Cases];

/** One member of `Selected`. A case that is always disabled has none. */
export type SelectedCase<Key, Case> = Case extends Selectable<infer Value> ? { key: Key; value: Value } : never;

class Selection extends Choice {
  declare private readonly keys: string[];
  declare private readonly triggers: Trigger[];

  constructor(signal: AbortSignal | undefined, keys: string[], triggers: Trigger[]) {
    super(signal);
    this.keys = keys;
    this.triggers = triggers;
  }

  protected offer(): void {
    const { triggers } = this;
    for (let i = 0; i < triggers.length; i++) {
      if ((triggers[i] as Trigger).isReady()) {
        this.queueAt(triggers[i] as Trigger, i);
        return;
      }
    }
    for (let i = 0; i < triggers.length && this.isOpen; i++) this.queueAt(triggers[i] as Trigger, i);
  }

  protected override succeeded(value: unknown, waiter: Waiter): void {
    super.succeeded({ key: this.keys[waiter.index], value }, waiter);
  }
}

/**
 * Waits until one case can happen, makes it happen, and withdraws the others. A chosen case whose channel is poisoned
 * or closed rejects, as its read or write would. With no enabled case it waits for ever.
 *
 * On abort: rejects with the signal's reason, and no case has happened.
 */
export function select<const Cases extends SelectCases>(
  cases: Cases,
  options?: SelectOptions,
): Promise<Selected<Cases>> {
  try {
    const signal = signalOf(options);
    if (typeof cases !== "object" || cases === null) {
      throw new TypeError(`select() takes an object of named cases, not ${describeValue(cases)}`);
    }
    const keys: string[] = [];
    const triggers: Trigger[] = [];
    for (const key of Object.keys(cases)) {
      const candidate = cases[key];
      if (!candidate) continue;
      const found = triggerOf(candidate, "select() case", key);
      // Shuffles as it goes: each case takes a random place, and the one that was there moves to the end.
      const end = keys.length;
      const place = options?.priority || end === 0 ? end : Math.floor(Math.random() * (end + 1));
      keys.push(place === end ? key : (keys[place] as string));
      triggers.push(place === end ? found : (triggers[place] as Trigger));
      keys[place] = key;
      triggers[place] = found;
    }
    if (signal?.aborted) return refused(signal.reason);
    const selection = new Selection(signal, keys, triggers);
    const promise = selection.promise<Selected<Cases>>();
    hooks.tracer?.choosing(selection, triggers);
    selection.start();
    return promise;
  } catch (error) {
    return refused(error);
  }
}
