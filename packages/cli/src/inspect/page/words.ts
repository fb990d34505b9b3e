import { isProcess, type Meeting, type Part, type Process } from "../protocol.js";

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });
const whole = new Intl.NumberFormat("en");

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${whole.format(count)} ${count === 1 ? one : many}`;
}

export function rateText(rate: number): string {
  return `${compact.format(rate)}/s`;
}

export function durationText(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  return milliseconds < 120_000 ? `${Math.round(milliseconds / 1000)} s` : `${Math.round(milliseconds / 60_000)} min`;
}

/** `main.js:12` of `/app/main.js:12:5`. */
export function shortSource(source: string | null | undefined): string {
  return source?.replace(/^.*[\\/]|:\d+$/g, "") ?? "";
}

export function levelText({ buffer }: Meeting): string {
  return buffer === null ? "" : `${buffer.size}${buffer.capacity === null ? "" : ` of ${buffer.capacity}`} buffered`;
}

/** Its rate while there is one, and otherwise its count. */
export function trafficText({ kind, rate, count }: Meeting): string {
  return rate > 0 ? rateText(rate) : counted(count, kind === "channel" ? "message" : "wait");
}

function doing({ kind, state, waits }: Process): string {
  if (state === "joining") return "waits for its children";
  if (waits[0] === undefined) return kind === "outside" ? "not a process" : "running";
  return `waits ${waits.map(({ what }) => what).join("; ")}`;
}

export function summary(part: Part): string {
  if (isProcess(part)) return doing(part);
  return [trafficText(part), levelText(part), part.state === "open" ? "" : part.state].filter(Boolean).join(" · ");
}

/** The colour that stands for its state. */
export function toneOf(part: Part): Process["state"] | "meeting" {
  if (!isProcess(part)) return "meeting";
  return part.kind === "outside" && part.state === "running" ? "joining" : part.state;
}
