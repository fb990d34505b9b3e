import type { ChannelOutput } from "@jcsp/lang";
import { COUNT, check, kind, oneOf } from "../channels/arguments.js";
import type { ConfigureMessage } from "../channels/protocol.js";
import { ELEMENT } from "../controls/active-component.js";
import { Component, type ComponentSettings, components } from "../controls/component.js";
import { type ContainerEvent, stamp } from "../events/events.js";
import { create, setAttribute } from "../page/dom.js";

/** A row that wraps, a column, five regions, or a grid of equal columns. For anything else, style the element. */
export type Layout = "flow" | "column" | "border" | { readonly columns: number };

/** A place in the `"border"` layout. */
export type Region = "North" | "South" | "East" | "West" | "Center";

/** A boolean enables. */
export type ContainerMessage<Target> = boolean | ConfigureMessage<Target, ComponentSettings>;

/** A component, a menu bar or a bare element. */
export type Child = Element | { readonly element: Element };

const LAYOUT = kind<Layout>('"flow", "column", "border" or { columns }', (value) => {
  const { columns } = Object(value) as { columns?: unknown };
  return oneOf("flow", "column", "border").test(value) || (COUNT.test(columns) && columns > 0);
});
const REGION = oneOf<Region>("North", "South", "East", "West", "Center");

/** What the components that hold others share. Children are processes of their own: `run` does not run them. */
export abstract class Container<Message, Root extends HTMLElement = HTMLElement> extends Component<Message, Root> {
  /** @internal The part that holds the children. */
  readonly content: HTMLElement;

  /** @internal */
  constructor(element: Root, content: HTMLElement = element) {
    super(element);
    this.content = content;
  }

  /** Returns the child. */
  add<T extends Child>(child: T, region?: Region): T {
    const element = this.#elementOf(child);
    if (region !== undefined) check(`${this.name}: the region`, region, REGION);
    setAttribute(element, "data-jcsp-region", region ?? null);
    this.content.append(element);
    return child;
  }

  remove(child: Child): void {
    const element = this.#elementOf(child);
    if (element.parentNode === this.content) element.remove();
  }

  removeAll(): void {
    this.content.replaceChildren();
  }

  getComponentCount(): number {
    return this.content.childElementCount;
  }

  setLayout(layout: Layout): void {
    check(`${this.name}: the layout`, layout, LAYOUT);
    this.content.setAttribute("data-jcsp-layout", typeof layout === "string" ? layout : "grid");
    if (typeof layout !== "string") this.content.style.setProperty("--jcsp-columns", String(layout.columns));
  }

  /** While it is disabled, its children take no input. */
  override setEnabled(enabled: boolean): void {
    super.setEnabled(enabled);
    this.content.inert = !enabled;
  }

  override setAccessibleName(name: string): void {
    super.setAccessibleName(name);
    if (this.element.matches("div:not([role])")) this.element.role = "group";
  }

  /** Children added and removed, by whatever means. */
  addContainerEventChannel(event: ChannelOutput<ContainerEvent> | null): void {
    this.wiring.connect(event, (emit, signal) => {
      const report = (id: ContainerEvent["id"], nodes: NodeList): void => {
        for (const node of nodes) {
          if (ELEMENT.test(node)) emit({ ...stamp(id, this), child: components.get(node)?.name ?? node.id });
        }
      };
      const observer = new MutationObserver((changes) => {
        for (const { removedNodes, addedNodes } of changes) {
          report("componentRemoved", removedNodes);
          report("componentAdded", addedNodes);
        }
      });
      observer.observe(this.content, { childList: true });
      signal.addEventListener("abort", () => observer.disconnect());
    });
  }

  #elementOf(child: Child): Element {
    if (ELEMENT.test(child)) return child;
    return check(`${this.name}: a child`, (child as { element?: unknown } | null)?.element ?? child, ELEMENT);
  }
}

/** Gives channels to an element that holds others, and leaves its layout as it is. */
export class ActiveContainer extends Container<ContainerMessage<ActiveContainer>> {
  /** @param element By default, a new `div`. */
  constructor(element: HTMLElement = create("div", "container")) {
    super(check("ActiveContainer: the first argument", element, ELEMENT));
  }
}

/** A group of components. */
export class ActivePanel extends Container<ContainerMessage<ActivePanel>, HTMLDivElement> {
  constructor(layout: Layout = "flow") {
    super(create("div", "panel"));
    this.setLayout(layout);
  }
}

/** When a scroll pane shows its scrollbars. */
export type ScrollbarPolicy = "as-needed" | "always" | "never";

/** Shows part of something larger. It scrolls by wheel, touch and keyboard. */
export class ActiveScrollPane extends Container<ContainerMessage<ActiveScrollPane>, HTMLDivElement> {
  static readonly SCROLLBARS_AS_NEEDED = "as-needed";
  static readonly SCROLLBARS_ALWAYS = "always";
  static readonly SCROLLBARS_NEVER = "never";

  constructor(policy: ScrollbarPolicy = "as-needed") {
    check("ActiveScrollPane: the policy", policy, oneOf("as-needed", "always", "never"));
    super(create("div", "scroll-pane", { tabindex: "0", "data-scrollbars": policy }));
  }

  getScrollPosition(): { readonly x: number; readonly y: number } {
    return { x: this.element.scrollLeft, y: this.element.scrollTop };
  }

  setScrollPosition(x: number, y: number): void {
    this.element.scrollTo(x, y);
  }
}
