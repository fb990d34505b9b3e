import { Labels } from "./labels.js";
import { channelFigures, childrenOf } from "./text.js";
import type { ProcessInfo, Snapshot, WaitTarget } from "./types.js";

/**
 * A snapshot as a Mermaid flowchart. Arrows run from writers through channels to readers; a blocked call is a dotted
 * arrow, and a step of a wait cycle a thick one. Processes nest as they do in the program.
 */
export function toMermaid(snapshot: Snapshot): string {
  const labels = new Labels(snapshot);
  const children = childrenOf(snapshot.processes);
  const draw = ({ id }: ProcessInfo): string[] => {
    const node = `${nodeId(id)}[${quote(labels.of(id))}]`;
    const inner = children.get(id)?.flatMap(draw);
    return inner === undefined ? [node] : [`subgraph ${node}`, ...inner.map((line) => `  ${line}`), "end"];
  };
  const lines = (children.get(null) ?? []).flatMap(draw);

  // One arrow for each use. A later style replaces an earlier one.
  const arrows = new Map<string, string>();
  const link = (process: string, { action, subject }: WaitTarget, style: string): void => {
    const [from, to] = (action === "read" ? [subject, process] : [process, subject]).map(nodeId);
    arrows.set(`${from} ${to}`, `${from} ${style} ${to}`);
  };
  for (const channel of snapshot.channels) {
    const subject = channel.id;
    lines.push(`${nodeId(subject)}([${quote(`${labels.of(subject)}: ${channelFigures(channel)}`)}])`);
    for (const process of channel.writers.processes) link(process, { action: "write", subject }, "-->");
    for (const process of channel.readers.processes) link(process, { action: "read", subject }, "-->");
  }
  for (const { id: subject, users } of [...snapshot.barriers, ...snapshot.others]) {
    lines.push(`${nodeId(subject)}{{${quote(labels.of(subject))}}}`);
    for (const process of users.processes) link(process, { action: "wait", subject }, "---");
  }
  for (const { id, waits } of snapshot.processes) {
    for (const { targets, source } of waits) {
      for (const target of targets) link(id, target, `-.->${caption(source)}`);
    }
  }
  for (const { process, target, source } of snapshot.deadlock?.cycle ?? []) {
    if (target !== null) link(process, target, `==>${caption(source)}`);
  }

  const stuck = new Set(snapshot.deadlock?.processes);
  const marks = snapshot.processes
    .filter(({ id, state }) => stuck.has(id) || state === "blocked")
    .map(({ id }) => `class ${nodeId(id)} ${stuck.has(id) ? "stuck" : "blocked"}`);
  const styles = ["classDef blocked stroke:#b80,stroke-width:2px", "classDef stuck stroke:#d00,stroke-width:3px"];
  return ["flowchart LR", ...lines, ...arrows.values(), ...styles, ...marks].join("\n  ");
}

function caption(source: string | null): string {
  return `|${quote(source === null ? "waits" : `waits at ${source.replace(/^.*[\\/]/, "")}`)}|`;
}

/** Every character that Mermaid, Markdown or HTML might act on becomes an entity. */
function quote(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} ,.-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
}

/** A snapshot may have come from a file. */
function nodeId(id: string): string {
  return id.replace(/\W/g, "_");
}
