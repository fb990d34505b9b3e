import type { ChannelInfo, Snapshot, SubjectInfo } from "./types.js";

/** Makes a name safe to print: it cannot break a line, move the cursor or turn the text around. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function subjectLabel(kind: string, name: string | null | undefined, id: string): string {
  return printable(name === null || name === undefined ? `${kind} ${id}` : `${kind} "${name}"`);
}

/** A label for each process. Where names clash, it adds the index or, failing that, the id. */
export function processLabels(
  processes: readonly { id: string; name: string; index: number | null | undefined }[],
): Map<string, string> {
  const forms = processes.map(({ id, name, index }) => [name, `${name}[${index ?? id}]`, `${name}[${id}]`]);
  const uses = new Map<string, number>();
  for (const form of forms.flatMap((each) => [...new Set(each)])) uses.set(form, (uses.get(form) ?? 0) + 1);
  return new Map(processes.map(({ id }, i) => [id, printable(forms[i]?.find((form) => uses.get(form) === 1) ?? id)]));
}

/** Looks up what a snapshot's ids stand for. */
export class Labels {
  readonly subjects = new Map<string, ChannelInfo | SubjectInfo>();
  readonly joining: ReadonlySet<string>;
  readonly #labels: Map<string, string>;

  constructor(snapshot: Snapshot) {
    if (snapshot?.version !== 1) throw new TypeError("expected a snapshot of version 1, as snapshot() returns");
    this.joining = new Set(snapshot.processes.filter(({ state }) => state === "joining").map(({ id }) => id));
    this.#labels = processLabels(snapshot.processes);
    for (const subject of [...snapshot.channels, ...snapshot.barriers, ...snapshot.others]) {
      this.subjects.set(subject.id, subject);
      this.#labels.set(
        subject.id,
        subjectLabel("kind" in subject ? subject.kind : "channel", subject.name, subject.id),
      );
    }
  }

  of(id: string): string {
    return this.#labels.get(id) ?? printable(id);
  }
}
