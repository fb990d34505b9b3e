import { polygonHull } from "d3-polygon";
import type { Graph, Point, Shape } from "./graph.js";

type Corner = [x: number, y: number];

/** The line around a parent's children, and where its name goes. */
export interface Outline {
  readonly shape: Shape;
  readonly corners: readonly Corner[];
  readonly label: Point;
  /** How many outlines deep it is at most, counting itself. */
  readonly height: number;
}

const PADDING = 16;
const LABEL_ROOM = 12;

/** Outer ones first. */
export function outlinesOf(graph: Graph): Outline[] {
  const outlines = new Map<Shape, Outline>();
  const boxCorners = ({ x, y, halfWidth, halfHeight, target }: Shape): Corner[] =>
    target === undefined ? [] : around([x, y], halfWidth, halfHeight, halfHeight);
  for (const shape of [...graph.shapes.values()].toReversed()) {
    if (shape.children.length === 0) continue;
    const inside = shape.children.flatMap((child) => outlines.get(child)?.corners ?? boxCorners(child));
    const core = polygonHull([...inside, ...boxCorners(shape)]);
    const corners =
      core && polygonHull(core.flatMap((corner) => around(corner, PADDING, PADDING + LABEL_ROOM, PADDING)));
    if (corners === null) continue;
    const top = Math.min(...corners.map(([, y]) => y));
    const xs = corners.filter(([, y]) => y < top + 0.5).map(([x]) => x);
    const label = { x: (Math.min(...xs) + Math.max(...xs)) / 2, y: top };
    const height = 1 + Math.max(...shape.children.map((child) => outlines.get(child)?.height ?? 0));
    outlines.set(shape, { shape, corners, label, height });
  }
  return [...outlines.values()].toReversed();
}

function around([x, y]: Corner, aside: number, above: number, below: number): Corner[] {
  return [-aside, aside].flatMap((dx): Corner[] => [
    [x + dx, y - above],
    [x + dx, y + below],
  ]);
}

/** Adds the outline to the path, with its corners rounded. */
export function traceOutline(context: CanvasPath, { corners }: Outline): void {
  corners.forEach(([x, y], i) => {
    const towards = ([otherX, otherY]: Corner): Corner => {
      const share = Math.min(0.5, 22 / Math.hypot(otherX - x, otherY - y));
      return [x + (otherX - x) * share, y + (otherY - y) * share];
    };
    context[i === 0 ? "moveTo" : "lineTo"](...towards(corners.at(i - 1) as Corner));
    context.quadraticCurveTo(x, y, ...towards(corners[(i + 1) % corners.length] as Corner));
  });
  context.closePath();
}
