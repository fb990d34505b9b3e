import { autoUpdate } from "@floating-ui/dom";
import type { Source } from "../channels/wiring.js";
import {
  type ComponentEvent,
  type FocusEvent,
  type KeyEvent,
  type Modifiers,
  type MouseEvent,
  stamp,
} from "./events.js";

interface Watched {
  readonly name: string;
  readonly element: HTMLElement;
  isEnabled(): boolean;
}

/** A source that emits what `describe` makes of each DOM event, unless that is `undefined`. */
export function fromDOM<Raw extends Event, T>(
  target: EventTarget,
  type: string,
  describe: (event: Raw) => T | undefined,
): Source<T> {
  return (emit, signal) => {
    const listener = (event: Event): void => {
      const described = describe(event as Raw);
      if (described !== undefined) emit(described);
    };
    target.addEventListener(type, listener, { signal });
  };
}

export function merge<T>(...sources: Source<T>[]): Source<T> {
  return (emit, signal) => {
    for (const source of sources) source(emit, signal);
  };
}

function modifiers({ shiftKey, ctrlKey, altKey, metaKey }: Modifiers): Modifiers {
  return { shiftKey, ctrlKey, altKey, metaKey };
}

/** Whether the key stands for a character, and is not part of a command. */
export function isTyping(event: KeyboardEvent): boolean {
  return /^.$/su.test(event.key) && (event.getModifierState("AltGraph") || !(event.ctrlKey || event.metaKey));
}

export function keySource(owner: Watched): Source<KeyEvent> {
  const on = (type: string, id: KeyEvent["id"], wanted?: (event: KeyboardEvent) => boolean): Source<KeyEvent> =>
    fromDOM(owner.element, type, (event: KeyboardEvent) => {
      if (!owner.isEnabled() || wanted?.(event) === false) return undefined;
      return { ...stamp(id, owner), key: event.key, code: event.code, repeat: event.repeat, ...modifiers(event) };
    });
  return merge(on("keydown", "keyPressed"), on("keydown", "keyTyped", isTyping), on("keyup", "keyReleased"));
}

/** Moving the focus between the parts of a component is no event. */
export function focusSource<Id extends string = FocusEvent["id"]>(
  owner: Watched,
  gained: Id,
  lost: Id,
): Source<ReturnType<typeof stamp<Id>>> {
  const on = (type: string, id: Id): Source<ReturnType<typeof stamp<Id>>> =>
    fromDOM(owner.element, type, ({ relatedTarget }: globalThis.FocusEvent) =>
      owner.element.contains(relatedTarget as Node | null) ? undefined : stamp(id, owner),
    );
  return merge(on("focusin", gained), on("focusout", lost));
}

function mouseEvent(owner: Watched, id: MouseEvent["id"], event: globalThis.MouseEvent): MouseEvent | undefined {
  if (!owner.isEnabled()) return undefined;
  const { left, top } = owner.element.getBoundingClientRect();
  const changesButton = id === "mousePressed" || id === "mouseReleased" || id === "mouseClicked";
  return {
    ...stamp(id, owner),
    x: event.clientX - left,
    y: event.clientY - top,
    button: changesButton ? event.button + 1 : 0,
    clickCount: id === "mouseClicked" ? event.detail : 0,
    ...modifiers(event),
  };
}

/**
 * Follows a pointer from its press on the component to its release anywhere. Pointer capture would do the same, but
 * would take clicks away from a container's children.
 */
function whilePressed(owner: Watched, types: readonly string[], id: MouseEvent["id"]): Source<MouseEvent> {
  return (emit, signal) => {
    const page = owner.element.ownerDocument;
    let press: AbortController | undefined;
    const release = (): void => press?.abort();
    const follow = ({ pointerId }: PointerEvent): void => {
      release();
      press = new AbortController();
      const describe = (event: PointerEvent): MouseEvent | undefined =>
        event.pointerId === pointerId ? mouseEvent(owner, id, event) : undefined;
      for (const type of types) fromDOM(page, type, describe)(emit, press.signal);
      for (const type of RELEASES) page.addEventListener(type, release, { signal: press.signal });
    };
    owner.element.addEventListener("pointerdown", follow, { signal });
    signal.addEventListener("abort", release);
  };
}

const RELEASES = ["pointerup", "pointercancel"];

export function mouseSource(owner: Watched): Source<MouseEvent> {
  const on = (type: string, id: MouseEvent["id"]): Source<MouseEvent> =>
    fromDOM(owner.element, type, (event: globalThis.MouseEvent) =>
      // The browser also raises a click, with no count, when a key works a button.
      id === "mouseClicked" && event.detail === 0 ? undefined : mouseEvent(owner, id, event),
    );
  return merge(
    on("pointerenter", "mouseEntered"),
    on("pointerleave", "mouseExited"),
    on("pointerdown", "mousePressed"),
    whilePressed(owner, RELEASES, "mouseReleased"),
    on("click", "mouseClicked"),
    on("auxclick", "mouseClicked"),
  );
}

export function motionSource(owner: Watched): Source<MouseEvent> {
  return merge(
    fromDOM(owner.element, "pointermove", (event: PointerEvent) =>
      event.buttons === 0 ? mouseEvent(owner, "mouseMoved", event) : undefined,
    ),
    whilePressed(owner, ["pointermove"], "mouseDragged"),
  );
}

/** Watches the element's box, so it reports what the page does to it as well as what the component's methods do. */
export function componentSource(owner: Watched): Source<ComponentEvent> {
  const { element } = owner;
  return (emit, signal) => {
    let shown = false;
    let box: Pick<ComponentEvent, "x" | "y" | "width" | "height"> | undefined;
    let stopWatchingMoves: (() => void) | undefined;
    const compare = (): void => {
      const before = box;
      const wasShown = shown;
      shown = element.getClientRects().length > 0;
      const { offsetLeft: x, offsetTop: y, offsetWidth: width, offsetHeight: height } = element;
      if (shown) box = { x, y, width, height };
      const now = box;
      if (now === undefined) return;
      const report = (id: ComponentEvent["id"]): void => emit({ ...stamp(id, owner), ...now });
      if (shown !== wasShown) report(shown ? "componentShown" : "componentHidden");
      if (now.width !== before?.width || now.height !== before.height) report("componentResized");
      if (before && (now.x !== before.x || now.y !== before.y)) report("componentMoved");
    };
    // Moves can be watched only from a known box, so that watch begins again whenever the size changes.
    const sizes = new ResizeObserver(() => {
      stopWatchingMoves?.();
      stopWatchingMoves = autoUpdate(element, element, compare, { elementResize: false, ancestorScroll: false });
    });
    sizes.observe(element, { box: "border-box" });
    signal.addEventListener("abort", () => {
      sizes.disconnect();
      stopWatchingMoves?.();
    });
  };
}
