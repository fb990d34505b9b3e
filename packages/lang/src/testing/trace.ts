import { describeValue } from "../arguments.js";
import { printable, processLabels, subjectLabel } from "../debug/labels.js";
import type { Operation } from "../debug/recorder.js";
import type { ProcessRecord } from "../debug/records.js";
import { sourceOf } from "../debug/source.js";
import { at } from "../debug/text.js";

const LENGTH = 20;

/** The last operations of a run. */
export class Trace {
  readonly #entries: { readonly operation: Operation; readonly time: number }[] = [];

  add(operation: Operation, time: number): void {
    if (this.#entries.push({ operation, time }) > LENGTH) this.#entries.shift();
  }

  /** `live` are the processes that a snapshot would list, so that the two label them alike. */
  lines(live: Iterable<ProcessRecord>): string[] {
    const seen = this.#entries.flatMap(({ operation }) => operation.process ?? []);
    const labels = processLabels([...new Set([...live, ...seen])]);
    return this.#entries.map(({ operation, time }) => {
      const who = labels.get(operation.process?.id ?? "") ?? "(outside)";
      return `${time} ms: ${who} ${describe(operation)}${at(sourceOf(operation.origin))}`;
    });
  }
}

function describe({ end, outcome, value }: Operation): string {
  const subject = end && subjectLabel(end.owner.kind, end.owner.name, end.owner.id);
  const shown = printable(value instanceof Error ? value.name : describeValue(value));
  if (outcome === "failed") return `got ${shown}${subject === undefined ? "" : ` at ${subject}`}`;
  if (end === undefined) return "was woken by a timer";
  if (outcome === "chosen") return `chose ${subject}`;
  return { read: `read ${shown} from ${subject}`, write: `wrote ${shown} to ${subject}`, wait: `passed ${subject}` }[
    end.action
  ];
}
