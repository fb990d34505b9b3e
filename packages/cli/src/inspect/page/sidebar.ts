// The picture in words: the deadlock, the selected part, and an index. Whatever comes from the program is set as text.
import { isProcess, type Meeting, type Process } from "../protocol.js";
import type { Graph, Shape } from "./graph.js";
import { counted, durationText, levelText, rateText, shortSource, summary, toneOf } from "./words.js";

interface Row {
  readonly title: string;
  readonly text: string;
  /** A click selects this. */
  readonly shape?: Shape | undefined;
  readonly source?: string | null | undefined;
  readonly depth?: number;
  readonly tone?: string;
}

const MAX_ROWS = 200;
const MAX_DEPTH = 6;

export function showSidebar(graph: Graph, selected: Shape | undefined, matches: readonly Shape[] | undefined): void {
  const show = (id: string, heading: string, rows: readonly Row[]): void => showSection(id, heading, rows, selected);
  const { cycle } = graph.picture;
  const steps = cycle.flatMap(({ process, text, source }): Row[] => {
    const shape = graph.shapes.get(process);
    return shape ? [{ shape, title: shape.part.name, text, source, tone: "stuck" }] : [];
  });
  const { stuck } = graph;
  const how = cycle.length > 0 ? `a cycle of ${cycle.length}` : counted(stuck.length, "process", "processes");
  show(
    "deadlock",
    cycle.length + stuck.length > 0 ? `Deadlock: ${how}` : "",
    cycle.length > 0 ? steps : stuck.map(rowOf),
  );
  document.getElementById("deadlock")?.toggleAttribute("data-cycle", cycle.length > 0);

  show("details", selected?.part.name ?? "", selected ? detailsOf(selected) : []);
  if (matches) show("index", counted(matches.length, "match", "matches"), matches.map(rowOf));
  else show("index", "Processes and channels", tree(graph));
}

function rowOf(shape: Shape): Row {
  const { part } = shape;
  return { shape, title: part.name, text: summary(part), source: isProcess(part) ? part.waits[0]?.source : null };
}

function tree(graph: Graph): Row[] {
  const rows: Row[] = [];
  const roots = [...graph.shapes.values()].filter(({ parent }) => parent === undefined);
  const pending = roots.map((shape) => ({ shape, depth: 0 })).reverse();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { shape, depth } = next;
    rows.push(rows.length < MAX_ROWS ? { ...rowOf(shape), depth } : { title: "", text: "" });
    for (const child of shape.children.toReversed()) pending.push({ shape: child, depth: depth + 1 });
  }
  return rows;
}

function detailsOf(shape: Shape): Row[] {
  const { part, parent, edges } = shape;
  const partners = edges.map(({ link, process, meeting }): Row => {
    const other = process === shape ? meeting : process;
    const verbs = { read: ["reads it", "read"], write: ["writes to it", "written"], wait: ["uses it", "used"] };
    const text = process === shape ? `${verbs[link.action][1]} by ${part.name}` : `${verbs[link.action][0]}`;
    return { shape: other, title: other.part.name, text: link.waiting ? `${text} · waiting` : text };
  });
  const above = parent ? [{ shape: parent, title: parent.part.name, text: "its parent" }] : [];
  return [...(isProcess(part) ? processFacts(part) : meetingFacts(part)), ...above, ...partners];
}

function processFacts(process: Process): Row[] {
  if (process.waits.length === 0) return [{ title: "", text: summary(process) }];
  return process.waits.map(({ what, source, milliseconds }) => ({
    title: `Has waited ${durationText(milliseconds)} ${what}`,
    text: source ?? "",
  }));
}

function meetingFacts(meeting: Meeting): Row[] {
  const { kind, type, state, count, rate } = meeting;
  const figures = [counted(count, kind === "channel" ? "message" : "wait"), rateText(rate), levelText(meeting)];
  return [{ title: state === "open" ? type : `${type}, ${state}`, text: figures.filter(Boolean).join(" · ") }];
}

/** Rows are reused, so that an update costs little and loses neither a click nor the focus. */
function showSection(id: string, heading: string, all: readonly Row[], selected: Shape | undefined): void {
  const section = document.getElementById(id) as HTMLElement;
  const list = section.lastElementChild as HTMLElement;
  section.hidden = heading === "" && all.length === 0;
  setText(section.firstElementChild, heading);
  const more = { title: "", text: `and ${all.length - MAX_ROWS} more; search to find one` };
  const rows: readonly Row[] = all.length > MAX_ROWS ? [...all.slice(0, MAX_ROWS), more] : all;
  while (list.children.length > rows.length) list.lastElementChild?.remove();
  rows.forEach(({ title, text, shape, source, depth = 0, tone }, i) => {
    const button = (list.children[i] ?? list.appendChild(emptyRow())).firstElementChild as HTMLButtonElement;
    [title, shortSource(source), text].forEach((content, cell) => setText(button.children[cell], content));
    const attributes = {
      value: shape?.part.id ?? "",
      title: source ?? "",
      "data-tone": tone ?? (shape ? toneOf(shape.part) : ""),
      "aria-current": `${shape !== undefined && shape === selected}`,
    };
    for (const [name, value] of Object.entries(attributes)) {
      if (button.getAttribute(name) !== value) button.setAttribute(name, value);
    }
    button.disabled = shape === undefined;
    button.style.setProperty("--depth", `${Math.min(depth, MAX_DEPTH)}`);
  });
}

function emptyRow(): HTMLElement {
  const row = document.createElement("li");
  const button = row.appendChild(document.createElement("button"));
  button.append(...["b", "code", "span"].map((tag) => document.createElement(tag)));
  return row;
}

export function setText(element: Element | null | undefined, text: string): void {
  if (element && element.textContent !== text) element.textContent = text;
}
