// What the example pages share: the header, and a few ways of arranging components.
import {
  ActiveChoice,
  ActiveLabel,
  ActivePanel,
  ActiveTextArea,
  type Child,
  type Component,
  type ItemEvent,
  type Layout,
} from "@jcsp/awt";
import { Channel, type ChannelInput, par } from "@jcsp/lang";

const PAGES = { Gallery: "/", Menus: "/menus/", Philosophers: "/philosophers/", Mandelbrot: "/mandelbrot/" };
const THEMES: Record<string, string> = { "System theme": "light dark", Light: "light", Dark: "dark" };

export const main = document.querySelector("main") as HTMLElement;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function styled<T extends Component<never>>(className: string, component: T): T {
  component.element.classList.add(className);
  return component;
}

export function panel(layout: Layout, ...children: Child[]): ActivePanel {
  const panel = new ActivePanel(layout);
  for (const child of children) panel.add(child);
  return panel;
}

/** A control with its name above it, or with the layout "flow" beside it. */
export function labelled(text: string, control: Component<never>, layout: Layout = "column"): ActivePanel {
  const label = new ActiveLabel(text);
  label.setLabelFor(control);
  const pair = panel(layout, label, control);
  return layout === "column" ? styled("field", pair) : pair;
}

/** Shows the lines that it is sent. */
export function logArea(lines: ChannelInput<string>, rows: number): ActiveTextArea {
  const area = styled("log", new ActiveTextArea(lines, null, "", rows));
  area.setEditable(false);
  area.setAccessibleName("Log");
  return area;
}

function showHeader(): Promise<void> {
  const picks = Channel.one2one<ItemEvent>();
  const theme = new ActiveChoice(null, picks.out());
  theme.setAccessibleName("Theme");
  for (const name of Object.keys(THEMES)) theme.add(name);
  const links = Object.entries(PAGES).map(([name, href]) =>
    html("a", { href, ariaCurrent: href === location.pathname ? "page" : null }, name),
  );
  main.before(html("header", {}, html("strong", {}, "JCSP"), html("nav", {}, ...links), theme.element));

  const apply = (name: string): void => {
    theme.select(name);
    document.documentElement.style.colorScheme = THEMES[name] ?? "";
    sessionStorage.setItem("theme", name);
  };
  apply(sessionStorage.getItem("theme") ?? "System theme");
  return par(theme, async (context) => {
    for await (const { item } of picks.in().values(context)) apply(item);
  });
}

void showHeader();
