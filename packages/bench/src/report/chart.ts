import type { Outcome, RowResult } from "../harness/types.js";
import { formatNumber, spreadOf } from "./verdicts.js";

const PANEL_WIDTH = 470;
const LABEL_WIDTH = 195;
const BAR_WIDTH = 195;
const LINE = 19;
const MARGIN = 16;
/** A bar is cut short beyond this many times ours, or one slow peer would flatten the rest. */
const LONGEST = 6;

// It paints its own background, so it stays readable on a page whose theme is not the system's.
const STYLE = `
  svg { font: 12px system-ui, sans-serif }
  .page { fill: #fff } text { fill: #1f2328 } .title { font-weight: 600 }
  .jcsp { fill: #0969da } .floor { fill: #57606a } .js, .native { fill: #afb8c1 }
  @media (prefers-color-scheme: dark) {
    .page { fill: #0d1117 } text { fill: #e6edf3 }
    .jcsp { fill: #58a6ff } .floor { fill: #b1bac4 } .js, .native { fill: #57606a }
  }`;

function text(x: number, y: number, content: string, attributes = ""): string {
  const escaped = content.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x}" y="${y}"${attributes}>${escaped}</text>`;
}

function panel({ row }: RowResult, outcomes: readonly Outcome[], x: number, y: number): string[] {
  const bars = outcomes.map(({ contender, figures }) => ({ ...contender, value: spreadOf(figures).median }));
  bars.sort((a, b) => (row.higherIsBetter ? b.value - a.value : a.value - b.value));
  const ours = bars.findLast(({ kind }) => kind === "jcsp")?.value ?? Infinity;
  const longest = Math.max(...bars.map(({ value }) => value));
  const full = row.higherIsBetter ? longest : Math.min(ours * LONGEST, longest);
  return [
    text(x, y + LINE, row.title, ' class="title"'),
    text(x, y + 2 * LINE - 3, `${row.unit}; ${row.higherIsBetter ? "longer" : "shorter"} is better`, ' opacity=".75"'),
    ...bars.flatMap(({ title, kind, value }, index) => {
      const [left, base] = [x + LABEL_WIDTH, y + (index + 3) * LINE];
      const width = Math.max(1, Math.round(BAR_WIDTH * Math.min(1, value / full)));
      const cut = `<path class="page" d="M${left + width - 14} ${base - 12}h4l-5 15h-4z"/>`;
      return [
        text(left - 6, base, title, ' text-anchor="end"'),
        `<rect class="${kind}" x="${left}" y="${base - 11}" width="${width}" height="13"/>${value > full ? cut : ""}`,
        text(left + width + 5, base, formatNumber(value)),
      ];
    }),
  ];
}

/** One panel of bars for each row in which JCSP meets a floor or a peer. */
export function chart(results: readonly RowResult[]): string {
  const heights = [0, 0];
  const parts = results.flatMap((result) => {
    const outcomes = result.outcomes.filter(({ figures }) => figures.length > 0);
    if (outcomes.every(({ contender }) => contender.kind === "jcsp")) return [];
    const top = Math.min(...heights);
    const column = heights.indexOf(top);
    heights[column] = top + (outcomes.length + 3) * LINE;
    return panel(result, outcomes, MARGIN + column * PANEL_WIDTH, top + MARGIN / 2);
  });
  const [width, height] = [2 * PANEL_WIDTH + MARGIN, Math.max(...heights) + MARGIN];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    "<title>JCSP beside floors and other libraries</title>",
    `<style>${STYLE}\n</style>`,
    `<rect class="page" width="${width}" height="${height}" rx="6"/>`,
    ...parts,
    "</svg>\n",
  ].join("\n");
}
