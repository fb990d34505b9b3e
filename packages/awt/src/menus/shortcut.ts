import { check, FLAG, type Kind, kind } from "../channels/arguments.js";

/** A shortcut as plain data, for a network channel. */
export interface ShortcutData {
  /** A character, or a key's name as the DOM spells it, such as `"F5"`. */
  readonly key: string;
  readonly shift?: boolean;
}

const KEY: Kind<string> = kind(
  'a character or the name of a key, such as "S" or "F5"',
  (key) => typeof key === "string" && /^(.|[A-Z][A-Za-z0-9]+)$/u.test(key),
);

export const SHORTCUT: Kind<MenuShortcut | ShortcutData | null> = kind(
  "a MenuShortcut, { key, shift } or null",
  (value) => value === null || value instanceof MenuShortcut || KEY.test((value as ShortcutData | undefined)?.key),
);

function onMac(): boolean {
  return typeof navigator !== "undefined" && /Mac|iPhone|iPad/.test(navigator.platform);
}

function normalise(key: string): string {
  return key.length === 1 ? key.toUpperCase() : key;
}

/** A key that chooses a menu item when pressed with Ctrl, or with Cmd on a Mac. */
export class MenuShortcut {
  readonly #key: string;
  readonly #shift: boolean;

  /** @param key A character, or a key's name as the DOM spells it, such as `"F5"`. */
  constructor(key: string, useShiftModifier = false) {
    this.#key = normalise(check("MenuShortcut: the key", key, KEY));
    this.#shift = check("MenuShortcut: useShiftModifier", useShiftModifier, FLAG);
  }

  getKey(): string {
    return this.#key;
  }

  usesShiftModifier(): boolean {
    return this.#shift;
  }

  equals(other: MenuShortcut | null): boolean {
    return other instanceof MenuShortcut && other.#key === this.#key && other.#shift === this.#shift;
  }

  /** As a menu shows it: `Ctrl+Shift+S`, or `⇧⌘S` on a Mac. */
  toString(): string {
    return onMac() ? `${this.#shift ? "⇧" : ""}⌘${this.#name}` : `Ctrl+${this.#shift ? "Shift+" : ""}${this.#name}`;
  }

  /** @internal As `aria-keyshortcuts` spells it. */
  toAria(): string {
    return `${onMac() ? "Meta" : "Control"}+${this.#shift ? "Shift+" : ""}${this.#key === "+" ? "Plus" : this.#name}`;
  }

  /** @internal What a key press could mean, the likeliest first. */
  static meantBy({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): MenuShortcut[] {
    if (altKey || metaKey !== onMac() || ctrlKey === onMac() || !KEY.test(key)) return [];
    const meanings = [new MenuShortcut(key, shiftKey)];
    if (/^[a-z0-9]/i.test(key)) return meanings;
    // Shift turns a digit into a sign, and a layout may have no Latin letters. Then the key's place counts too.
    const place = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
    if (place !== undefined) meanings.push(new MenuShortcut(place, shiftKey));
    // A sign such as + may need Shift just to be typed.
    if (shiftKey && /^[\p{P}\p{S}]$/u.test(key)) meanings.push(new MenuShortcut(key));
    return meanings;
  }

  get #name(): string {
    return this.#key === " " ? "Space" : this.#key;
  }
}
