// Pipelines, farms and trees read best as columns from left to right, which forces would only bend.
import { isProcess } from "../protocol.js";
import type { Point, Shape } from "./graph.js";
import { distancesFrom } from "./seed.js";

/** A longer column that only fans out of single shapes, or into them, is set as a block. */
const TALLEST = 12;
/** No drawing is folded into rows that are shorter than this many links. */
const SHORTEST_ROW = 14;
/** A ring of more columns than this is too large to show as a circle. */
const LARGEST_RING = 40;
/** In links. It leaves room for an outline between two rows. */
const ROW = 1.1;

/** Positions, in links, for connected shapes. Undefined if links would cross, and for a mesh or a small ring. */
export function inColumns(shapes: readonly Shape[], aspect: number): Map<Shape, Point> | undefined {
  const columns: Shape[][] = [];
  for (const [shape, distance] of distancesFrom(startOf(shapes))) (columns[distance] ??= []).push(shape);
  const links = shapes.reduce((sum, { neighbours }) => sum + new Set(neighbours).size / 2, 0);
  const loops = links - shapes.length + 1;
  const longest = Math.max(...columns.map(({ length }) => length));
  const isRing = loops > 0 && longest <= 2 && columns.length <= LARGEST_RING;
  const isMesh = longest > 2 && loops > 4 * longest;
  if (isRing || isMesh || columns.some((column, i) => crosses(column, columns[i + 1] ?? []))) return undefined;

  const positions = new Map<Shape, Point>();
  let [x, tallest, lastHeight] = [0, 0, 1];
  columns.forEach((column, i) => {
    const isFan = column.length > TALLEST && [columns[i - 1], columns[i + 1]].every((side) => (side?.length ?? 0) <= 1);
    const height = isFan ? Math.ceil(Math.sqrt(1.4 * column.length)) : column.length;
    const gap = 1 + 0.12 * Math.abs(height - lastHeight);
    const rowHeight = isFan ? 0.75 : ROW;
    column.forEach((shape, j) => {
      const y = rowHeight * ((j % height) - (height - 1) / 2);
      positions.set(shape, { x: x + gap + 1.05 * Math.floor(j / height), y });
    });
    x += gap + 1.05 * (Math.ceil(column.length / height) - 1);
    [tallest, lastHeight] = [Math.max(tallest, height * rowHeight), height];
  });
  if (longest <= 2) fold([...positions.values()], x, tallest + 0.5, aspect);
  return positions;
}

/** One end of the network: if possible, a process that reads nothing. */
function startOf(shapes: readonly Shape[]): Shape {
  const farthestFirst = [...distancesFrom(shapes[0] as Shape).keys()].reverse();
  const isSource = ({ part, edges }: Shape): boolean =>
    edges.every(({ link }) => link.action === (isProcess(part) ? "write" : "read"));
  return farthestFirst.find(isSource) ?? (farthestFirst[0] as Shape);
}

function crosses(column: readonly Shape[], next: readonly Shape[]): boolean {
  const rows = new Map(next.map((shape, row) => [shape, row]));
  let lowest = 0;
  return column.some(({ neighbours }) => {
    const reached = neighbours.flatMap((shape) => rows.get(shape) ?? []);
    const crossed = reached.some((row) => row < lowest);
    lowest = Math.max(lowest, ...reached);
    return crossed;
  });
}

/** Winds a long, thin drawing to and fro. */
function fold(points: readonly Point[], width: number, height: number, aspect: number): void {
  const length = Math.max(SHORTEST_ROW, Math.ceil(Math.sqrt(width * height * aspect)));
  for (const point of points) {
    const row = Math.floor((point.x - 1) / length);
    const along = point.x - 1 - row * length;
    point.x = row % 2 === 0 ? along : length - 1 - along;
    point.y = row * height + (row % 2 === 0 ? point.y : -point.y);
  }
}
